/* The side that traffic keeps to, for drawing a U-turn. */
#include "../image/signs.h"
#include "../image/stream.h"
#include "../image/turning.h"

int snav_keeps_left(snav *engine) {
    int32_t query_fault = engine->fault;
    engine->fault = SNAV_OK;
    bool keeps_left = snav_turning_rules(engine) & SNAV_KEEPS_LEFT;
    /* Without TURN, the way round the first mini-roundabout tells. */
    snav_stream table;
    uint32_t bits = engine->map.page_bits + engine->map.slot_bits;
    if (!snav_optional_section(engine, SNAV_TURN_TAG) &&
        snav_seek_rows(engine, &table, SNAV_TAG('M', 'I', 'N', 'I'), 0, bits + 1))
        keeps_left = snav_read(engine, &table, bits + 1) >> bits;
    keeps_left &= !engine->fault;
    engine->fault = SNAV_OK;
    if (query_fault)
        snav_fail(engine, query_fault);
    return keeps_left;
}
