/* A form is a name as it is shown, where its characters side by side would not do: shaped and
 * ordered by the builder, or spelt in Latin letters. It is found by the name's text, so it serves
 * wherever that text came from. */
#ifndef NAVIGATOR_FORMS_H
#define NAVIGATOR_FORMS_H

#include "glyphs.h"

#define FORM_BYTES (SNAV_NAME_BYTES + 32) /* a name and a house number */
/* In a form's signs, a code from this on is twice a glyph's number, plus 1 if the glyph clings to
 * the one on its left. */
#define FIRST_FORM_GLYPH 0x80

typedef struct form {
    uint8_t table;
    bool is_right_to_left;
    char signs[FORM_BYTES]; /* from left to right, coded as UTF-8 is */
} form;

/* Returns false for a text that is shown character by character. */
SNAV_FRAMED bool find_form(glyph_store *store, const char *text, form *shown);

/* Whether it can be shown in its own script. */
SNAV_FRAMED bool has_picture(glyph_store *store, uint32_t code);

#endif
