/* The glyphs of a map and of a course (docs/format.md), of which those in use are kept at hand. */
#ifndef NAVIGATOR_GLYPHS_H
#define NAVIGATOR_GLYPHS_H

#include "../private.h"

#define GLYPH_BUCKETS 32
#define FORM_HEAD_BYTES 8

/* The first has a glyph for each character. The others have forms, and the glyphs in those. */
enum { MAP_CHARACTERS, MAP_FORMS, COURSE_FORMS, GLYPH_TABLES };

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

typedef struct glyph_table {
    uint32_t directory_count; /* of blocks of characters, or of buckets; 0 if there is no table */
    uint32_t glyph_count;
} glyph_table;

typedef struct glyph_store {
    snav *engine;
    snav_course *course;
    uint32_t course_stamp; /* tells one course's glyphs from another's */
    uint32_t *words;
    uint32_t room; /* these two in words */
    uint32_t used;
    glyph_table tables[GLYPH_TABLES];
    uint16_t buckets[GLYPH_BUCKETS];
    int status; /* the first failure to read the map */
} glyph_store;

/* `engine` may be NULL. */
SNAV_PRIVATE void open_glyphs(glyph_store *store, snav *engine);

/* Before each frame. `course` is the one that is being followed, or NULL. */
SNAV_PRIVATE void use_course_glyphs(glyph_store *store, snav_course *course);

SNAV_PRIVATE bool read_table(glyph_store *store, uint32_t table, uint32_t offset, void *bytes,
                             uint32_t size);

/* Of 1 to 4 bytes. It is 0 if it cannot be read. */
SNAV_PRIVATE uint32_t read_table_number(glyph_store *store, uint32_t table, uint32_t offset,
                                        uint32_t size);

SNAV_PRIVATE uint32_t bits_of_face(uint32_t face);

/* `code` is a character, or in a table of forms a glyph's number. Returns NULL if there is none. A
 * glyph lasts until the next call. */
SNAV_PRIVATE const glyph *find_glyph(glyph_store *store, uint32_t table, uint32_t face,
                                     uint32_t code);

#endif
