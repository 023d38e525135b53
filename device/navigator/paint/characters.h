/* Texts in UTF-8. */
#ifndef NAVIGATOR_CHARACTERS_H
#define NAVIGATOR_CHARACTERS_H

#include "../private.h"

/* Takes one character. A byte that belongs to none is U+FFFD. */
SNAV_PRIVATE uint32_t take_character(const char **text);

/* Writes up to 4 bytes, and returns the place after them. */
SNAV_PRIVATE char *put_character(char *text, uint32_t code);

SNAV_PRIVATE int32_t length_of(const char *text);

/* Returns the place of the terminating zero. */
SNAV_PRIVATE char *put_text(char *to, const char *text);

/* The start of the character before `at`. */
SNAV_PRIVATE int32_t character_before(const char *text, int32_t at);

/* Cuts it between characters if `room` is too small. */
SNAV_PRIVATE void copy_text(char *to, const char *from, int32_t room);

SNAV_PRIVATE bool has_code_within(const char *text, uint32_t first, uint32_t last);

/* Whether it has letters such as Arabic, Thai or Chinese, which need all 12 rows of a small line.
 */
SNAV_PRIVATE bool has_tall_script(const char *text);

#endif
