/* Street names. They are sorted, and each is stored as what it adds to the start of the last. */
#include "stream.h"

#define NAME_LENGTH_BITS 7

static bool is_continuation(uint32_t byte) {
    return (byte & 0xC0) == 0x80;
}

SNAV_FLAT static uint32_t read_name(snav *engine, uint32_t index, uint8_t *text, uint32_t size) {
    snav_stream stream;
    snav_stream_open_item(engine, &stream, SNAV_SECTION_NAMES, index >> SNAV_NAME_RUN_SHIFT,
                          engine->map.name_address_bits);
    uint32_t length = 0;
    for (uint32_t left = (index & ((1u << SNAV_NAME_RUN_SHIFT) - 1)) + 1; left--;) {
        uint32_t lengths = snav_read(engine, &stream, 2 * NAME_LENGTH_BITS);
        uint32_t shared = lengths & ((1u << NAME_LENGTH_BITS) - 1);
        if (shared > length)
            snav_corrupt(engine);
        length = lengths >> NAME_LENGTH_BITS;
        for (uint32_t i = shared; i < length;) {
            uint32_t count = length - i < 3 ? length - i : 3;
            for (uint32_t bytes = snav_read(engine, &stream, 8 * count); count--; bytes >>= 8, i++)
                if (i < size)
                    text[i] = (uint8_t)bytes;
        }
    }
    if (engine->fault)
        return 0;
    if (length >= size)
        for (length = size - 1; length && is_continuation(text[length]);)
            length--;
    return length;
}

int snav_name(snav *engine, uint32_t name, char *text, uint32_t size) {
    if (!size)
        return SNAV_BAD_CALL;
    text[0] = 0;
    if (name > engine->map.name_count)
        return SNAV_BAD_CALL;
    if (!name)
        return 0;
    /* A name stands apart from the query: neither one's fault concerns the other. */
    int32_t query_fault = engine->fault;
    engine->fault = SNAV_OK;
    uint32_t length = read_name(engine, name - 1, (uint8_t *)text, size);
    text[length] = 0;
    int result = engine->fault ? (int)engine->fault : (int)length;
    engine->fault = query_fault;
    return result;
}
