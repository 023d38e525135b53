/* The bytes of optional sections that the core itself has no use for. */
#include "../image/stream.h"
#include "aside.h"

#define SIZE_BITS 28 /* so that an address, which counts bits, fits in a word */

int snav_read_section(snav *engine, const char *tag, uint32_t offset, void *buffer, uint32_t size) {
    const uint8_t *letters = (const uint8_t *)tag;
    if ((offset | size) >> SIZE_BITS)
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    uint32_t word = 0;
    for (uint32_t i = 4; i--;)
        word = word << 8 | letters[i];
    uint32_t section = snav_optional_section(engine, word);
    snav_stream stream;
    snav_stream_open(&stream, section, 8 * offset);
    for (uint8_t *byte = buffer; section && size--;)
        *byte++ = (uint8_t)snav_read(engine, &stream, 8);
    return snav_resume_query(engine, query_fault, section ? SNAV_OK : SNAV_NOT_IN_IMAGE);
}
