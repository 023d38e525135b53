/* Spells any character with the built-in font, for what an image has no glyph for. */
#ifndef NAVIGATOR_SPELLING_H
#define NAVIGATOR_SPELLING_H

#include "../private.h"

#define ELLIPSIS 0x2026
#define CLIMB 0x25E2

typedef struct spelling {
    uint8_t letters[2]; /* one or both may be 0 */
    uint8_t accent;
} spelling;

/* For small letters of the three scripts that have no accent. Anything else is returned as it is.
 */
SNAV_PRIVATE uint32_t capital_of(uint32_t code);

/* Whether it is a letter of another script that has a Latin spelling here. */
SNAV_PRIVATE bool is_spelt_by_sound(uint32_t code);

/* What has no spelling is a question mark. */
SNAV_PRIVATE spelling spell(uint32_t code);

#endif
