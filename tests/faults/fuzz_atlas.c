/* Fuzzes the search index, its extras, the addresses and the overview: images are forged as for
 * fuzz_image.c, but nearly all mutations fall in those sections, and no time goes on routes. */
#include <stdlib.h>
#include <string.h>

#include "browse.h"
#include "small_pages.h"

#define HEAD_WORDS 31

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SNAV_PREFIX_BYTES)
        return 0;
    rig_watch();
    rig_allow(20000000);
    uint8_t *image = rig_forge(data, size);
    rig rig;
    snav_box box;
    rig_begin(&rig, image, (uint32_t)size, rig_below(4) ? 32768 : 3200, rig_below(8));
    if (rig_open(&rig) == SNAV_OK && snav_map_box(rig.engine, &box) == SNAV_OK) {
        for (uint32_t uses = 3; uses--;) {
            snav_position spot = rig_below(2) ? box.south_west : box.north_east;
            spot.lat += (int32_t)rig_below(8000) - 4000;
            spot.lon = rig_below(8) ? spot.lon : (int32_t)rig_below(360000001) - 180000000;
            browse(rig.engine, spot);
        }
    }
    rig_end(&rig);
    free(image);
    return 0;
}

static uint8_t *page_to_mutate(uint8_t *data, size_t size, bool is_first) {
    static const char tags[][5] = {"FIND", "FIND", "WORD", "WORD", "ADDR", "OVER"};
    const char *tag = tags[rig_below(sizeof tags / sizeof *tags)];
    uint32_t page = rig_below((uint32_t)size / PAGE);
    for (uint32_t i = header_word(data, size, SECTION_COUNT_AT) & 255; i-- && rig_below(256);) {
        uint32_t at = SNAV_PREFIX_BYTES + 12 * i;
        uint32_t listed = header_word(data, size, at);
        if (!memcmp(&listed, tag, 4))
            page = header_word(data, size, at + 4) +
                   (is_first ? 0 : rig_below(header_word(data, size, at + 8)));
    }
    return data + page % (size / PAGE) * PAGE;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    (void)max_size;
    rig_seed(seed);
    if (size < PAGE)
        return size;
    uint32_t choice = rig_below(10);
    uint8_t *page = page_to_mutate(data, size, choice < 2);
    uint32_t at = rig_below(PAYLOAD);
    uint32_t word = rig_below(2) ? rig_below(34) : ~0u >> rig_below(32);
    if (choice == 0) /* a width, a count or an address */
        memcpy(page + 4 * rig_below(HEAD_WORDS), &word, sizeof word);
    else if (choice == 2 || choice == 3)
        data[IMAGE_ID_AT + rig_below(4)] = (uint8_t)rig_below(256);
    else if (choice == 4)
        memset(page + at, rig_below(2) ? 0xFF : 0, rig_below(1 + rig_below(PAYLOAD - at + 1)));
    else if (choice == 5)
        memmove(page, page_to_mutate(data, size, false), PAGE);
    else
        page[at] ^= (uint8_t)(1 << rig_below(8));
    return size;
}
