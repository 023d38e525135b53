/* Fuzzes the navigator's laying out and painting of text, with forged tables of glyphs and forms.
 *
 * An input is: the room in pixels; a byte that picks the face, the failing read and the tables that
 * exist; the length of GLYF in 16 bits; texts that end in a line feed, and a zero byte; GLYF; and
 * FORM, which the map and a course share. */
#include <stdlib.h>
#include <string.h>

#include "paint/forms.h"
#include "paint/text.h"
#include "rig.h"

#define WIDTH 128
#define ROWS 8
#define STORE_WORDS 256
#define LONGEST_TEXT 160
#define MOST_TEXTS 8
#define CALLS_A_TEXT 4000000

typedef struct table {
    const uint8_t *bytes;
    size_t size;
} table;

static table characters, forms;
static bool map_has_forms;
static uint32_t reads_until_failure;

static int read_from(table from, uint32_t offset, void *buffer, uint32_t size) {
    if (!from.size)
        return SNAV_NOT_IN_IMAGE;
    if (!--reads_until_failure)
        return SNAV_IO_ERROR;
    if (offset > from.size || size > from.size - offset)
        return SNAV_CORRUPT_IMAGE;
    memcpy(buffer, from.bytes + offset, size);
    return SNAV_OK;
}

/* The navigator is compiled to call these two in place of the core's. */
int fuzzed_section(snav *engine, const char *tag, uint32_t offset, void *buffer, uint32_t size) {
    REQUIRE(engine);
    if (!strcmp(tag, "GLYF"))
        return read_from(characters, offset, buffer, size);
    return map_has_forms ? read_from(forms, offset, buffer, size) : SNAV_NOT_IN_IMAGE;
}

int fuzzed_course_glyphs(snav_course *course, uint32_t offset, void *buffer, uint32_t size) {
    REQUIRE(course);
    return read_from(forms, offset, buffer, size);
}

static void show(glyph_store *store, const char *text, uint32_t face, int32_t room) {
    const typeface type = {store, face};
    const int32_t out_bytes = 8 + 2 * room;
    char *out = malloc((size_t)out_bytes);
    const uint32_t reads = reads_until_failure;
    const int32_t whole = text_width(type, text), width = lay_out(type, text, room, out, out_bytes);
    if (width >= 0) {
        const bool has_failed = store->status || !store->course || reads < reads_until_failure;
        /* Only a lone ellipsis may be wider than the room. */
        REQUIRE(width <= room || !strcmp(out + 1, "\x7F"));
        REQUIRE(has_failed || !reads_until_failure || whole > room || width == whole);
        uint16_t *dabs = calloc(WIDTH * ROWS, sizeof *dabs);
        const canvas strip = {dabs, WIDTH, 8, 8 + ROWS, room & 1};
        paint_text(&strip, type, out, (spot){room - 100, 12 + (room & 7)}, INK_TEXT);
        free(dabs);
    }
    if (*text)
        has_picture(store, take_character(&text));
    free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = size > 4 ? memchr(data + 4, 0, size - 4) : NULL;
    if (!end)
        return 0;
    const size_t left = size - (size_t)(end + 1 - data), wanted = data[2] | (size_t)data[3] << 8;
    characters = (table){end + 1, wanted < left ? wanted : left};
    forms = (table){end + 1 + characters.size, left - characters.size};
    map_has_forms = !(data[1] & 4);
    reads_until_failure = 7u * (data[1] >> 4);

    static snav_course course;
    glyph_store store = {.words = malloc(4 * STORE_WORDS), .room = STORE_WORDS};
    rig_watch();
    rig_allow(CALLS_A_TEXT);
    open_glyphs(&store, data[1] & 8 ? NULL : (snav *)(void *)&course);
    const uint8_t *start = data + 4;
    for (int count = 0; start < end && count < MOST_TEXTS; count++) {
        const uint8_t *stop = memchr(start, '\n', (size_t)(end - start));
        const size_t length = (size_t)((stop ? stop : end) - start);
        char *text = strndup((const char *)start, length < LONGEST_TEXT ? length : LONGEST_TEXT);
        rig_allow(CALLS_A_TEXT);
        use_course_glyphs(&store, &course);
        show(&store, text, data[1] & 3, data[0]);
        store.status = SNAV_OK;
        free(text);
        start += length + 1;
    }
    free(store.words);
    return 0;
}
