/* The glyphs in an image's GLYF section, of which those in use are kept at hand. */
#ifndef NAVIGATOR_GLYPHS_H
#define NAVIGATOR_GLYPHS_H

#include "../private.h"

#define GLYPH_BUCKETS 32

typedef struct glyph {
    uint32_t key;
    uint16_t next; /* in its bucket: a place in the store, plus 1 */
    bool exists;
    uint8_t advance; /* from here on, as the image has it */
    int8_t left;
    int8_t top; /* above the baseline */
    uint8_t width;
    uint8_t height;
    uint8_t pixels[];
} glyph;

typedef struct glyph_store {
    snav *engine; /* NULL if there are no glyphs */
    uint32_t *words;
    uint32_t room; /* these two in words */
    uint32_t used;
    uint32_t block_count;
    uint32_t glyph_count;
    uint16_t buckets[GLYPH_BUCKETS];
    int status; /* the first failure to read */
} glyph_store;

SNAV_PRIVATE void open_glyphs(glyph_store *store, snav *engine);
SNAV_PRIVATE uint32_t bits_of_face(uint32_t face);

/* Returns NULL if the image has none. A glyph lasts until the next call. */
SNAV_PRIVATE const glyph *find_glyph(glyph_store *store, uint32_t face, uint32_t code);

#endif
