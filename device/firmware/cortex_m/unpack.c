#include "unpack.h"

/* A chance is that of a 0, in 2,048ths. */
typedef uint16_t chance;
enum { CERTAIN = 2048, STATES = 12, STATES_AFTER_A_LITERAL = 7, LEAST_MATCH = 2 };

typedef struct length_model {
    chance is_long, is_longest;
    chance of_short[2][8], of_long[2][8], of_longest[256];
} length_model;

typedef struct model {
    chance is_match[STATES][2], is_repeat[STATES], is_older[3][STATES], has_length[STATES][2];
    chance slot[4][64], near[115], aligned[16];
    length_model match_length, repeat_length;
    chance literal[4][0x300];
} model;

typedef struct range_decoder {
    const uint8_t *next;
    uint32_t range;
    uint32_t code;
} range_decoder;

static inline __attribute__((always_inline)) void refill(range_decoder *in) {
    if (!(in->range >> 24)) {
        in->range <<= 8;
        in->code = in->code << 8 | *in->next++;
    }
}

static uint32_t take_bit(range_decoder *in, chance *odds) {
    refill(in);
    const uint32_t of_zero = *odds, bound = (in->range >> 11) * of_zero;
    if (in->code < bound) {
        in->range = bound;
        *odds = (chance)(of_zero + ((CERTAIN - of_zero) >> 5));
        return 0;
    }
    in->range -= bound;
    in->code -= bound;
    *odds = (chance)(of_zero - (of_zero >> 5));
    return 1;
}

/* From the highest bit down. `values` is a power of two. */
static uint32_t take_tree(range_decoder *in, chance *tree, uint32_t values) {
    uint32_t node = 1;
    while (node < values)
        node = 2 * node + take_bit(in, tree + node);
    return node - values;
}

/* After a match, the byte that would have come next is a hint until a bit differs from it. */
static uint32_t take_literal(range_decoder *in, chance *tree, uint32_t hint, int has_hint) {
    uint32_t node = 1;
    for (; has_hint && node < 256; hint <<= 1) {
        const uint32_t hinted = hint >> 7 & 1, bit = take_bit(in, tree + 256 * (1 + hinted) + node);
        node = 2 * node + bit;
        has_hint = bit == hinted;
    }
    while (node < 256)
        node = 2 * node + take_bit(in, tree + node);
    return node;
}

static uint32_t take_length(range_decoder *in, length_model *lengths, uint32_t parity) {
    if (!take_bit(in, &lengths->is_long))
        return take_tree(in, lengths->of_short[parity], 8);
    if (!take_bit(in, &lengths->is_longest))
        return 8 + take_tree(in, lengths->of_long[parity], 8);
    return 16 + take_tree(in, lengths->of_longest, 256);
}

/* Returns one less than the distance. */
static uint32_t take_distance(range_decoder *in, model *odds, uint32_t length) {
    const uint32_t slot = take_tree(in, odds->slot[length < 3 ? length : 3], 64);
    if (slot < 4)
        return slot;
    uint32_t bits = slot / 2 - 1, distance = (2 | (slot & 1)) << bits;
    chance *tree = slot < 14 ? odds->near + (distance - slot) : odds->aligned;
    for (; slot >= 14 && bits > 4; bits--) {
        refill(in);
        in->range >>= 1;
        if (in->code >= in->range) {
            in->code -= in->range;
            distance += 1u << (bits - 1);
        }
    }
    for (uint32_t place = 0, node = 1; place < bits; place++) {
        const uint32_t bit = take_bit(in, tree + node);
        node = 2 * node + bit;
        distance += bit << place;
    }
    return distance;
}

static void make_calls_relative(uint16_t *code, uint32_t count) {
    for (uint32_t at = 0; at + 1 < count; at++)
        if (code[at] >> 11 == 0x1E && code[at + 1] >> 11 == 0x1F) {
            const uint32_t target = (code[at] & 0x7FFu) << 11 | (code[at + 1] & 0x7FFu);
            const uint32_t relative = target - (at + 2);
            code[at] = (uint16_t)(0xF000 | (relative >> 11 & 0x7FF));
            code[++at] = (uint16_t)(0xF800 | (relative & 0x7FF));
        }
}

void unpack_code(const uint8_t *packed, uint8_t *code, uint32_t size, void *scratch) {
    model *odds = scratch;
    range_decoder in = {packed + 5, 0xFFFFFFFFu, 0};
    uint32_t state = 0, recent[4] = {0}; /* distances, less one */
    for (uint32_t i = 0; i < sizeof *odds / sizeof(chance); i++)
        ((chance *)scratch)[i] = CERTAIN / 2;
    for (uint32_t i = 1; i < 5; i++)
        in.code = in.code << 8 | packed[i];

    for (uint32_t at = 0; at < size;) {
        const uint32_t parity = at & 1;
        const int was_match = state >= STATES_AFTER_A_LITERAL;
        if (!take_bit(&in, &odds->is_match[state][parity])) {
            chance *tree = odds->literal[2 * parity + (at ? code[at - 1] >> 7 : 0)];
            const uint32_t hint = was_match ? code[at - recent[0] - 1] : 0;
            code[at++] = (uint8_t)take_literal(&in, tree, hint, was_match);
            state -= state < 4 ? state : state < 10 ? 3 : 6;
            continue;
        }
        uint32_t age = 0, distance, length = 1;
        if (!take_bit(&in, &odds->is_repeat[state])) {
            length = take_length(&in, &odds->match_length, parity);
            distance = take_distance(&in, odds, length);
            length += LEAST_MATCH, age = 3, state = was_match ? 10 : 7;
        } else {
            while (age < 3 && take_bit(&in, &odds->is_older[age][state]))
                age++;
            if (age || take_bit(&in, &odds->has_length[state][parity]))
                length = LEAST_MATCH + take_length(&in, &odds->repeat_length, parity);
            distance = recent[age];
            state = was_match ? 11 : length == 1 ? 9 : 8;
        }
        for (; age; age--)
            recent[age] = recent[age - 1];
        recent[0] = distance;
        for (; length--; at++)
            code[at] = code[at - distance - 1];
    }
    make_calls_relative((uint16_t *)(void *)code, size / 2);
}
