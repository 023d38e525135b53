#include "text.h"

#include "../image/pager.h"
#include "../image/stream.h"

uint32_t snav_decode_letter(const uint8_t *text, uint32_t *letter) {
    uint32_t size = 1;
    uint32_t value = *text;
    for (; *text >= 0xC0 && size < 4 && (text[size] & 0xC0) == 0x80; size++)
        value = value << 6 | (text[size] & 0x3Fu);
    *letter = size == 1 ? value : snav_low_bits(value, 5 * size + 1);
    return size;
}

static uint32_t fold_ascii(uint32_t letter) {
    if ((letter | 0x20) - 'a' < 26)
        return letter | 0x20;
    if (letter - '0' < 10)
        return letter;
    return letter == '(' || letter == ')' || letter == '/' ? SNAV_PARTING : ' ';
}

/* The image lists what becomes of each letter that matters to it, so the core needs no tables.
 * Takes a letter's bytes, the first lowest, and returns others or the same. */
static uint32_t fold_letter(snav *engine, const snav_index *index, uint32_t letter,
                            uint32_t bytes) {
    if (letter < 0x80)
        return fold_ascii(letter);
    snav_stream stream;
    snav_stream_open(&stream, index->blocks.section, 0);
    for (uint32_t low = 0, high = index->folding_count; low < high;) {
        uint32_t middle = low + ((high - low) >> 1);
        stream.address = index->foldings + middle * (index->letter_bits + index->folded_bits);
        uint32_t listed = snav_read(engine, &stream, index->letter_bits);
        if (listed == letter)
            return snav_read(engine, &stream, index->folded_bits);
        if (listed < letter)
            low = middle + 1;
        else
            high = middle;
    }
    return bytes;
}

/* Runs of separators become one. A number begins a word, so that A1 and A 1 are the same. */
SNAV_OUTLINE static uint32_t append_folded(uint8_t *folded, uint32_t last, uint32_t byte) {
    if (byte <= SNAV_PARTING && folded[last] <= SNAV_PARTING) {
        folded[last] |= (uint8_t)byte;
    } else if (last < SNAV_FOLDED_BYTES - 8) {
        if (byte - '0' < 10 && folded[last] > '9')
            folded[++last] = ' ';
        folded[++last] = (uint8_t)byte;
    }
    return last;
}

/* Returns the place of the last byte. The first is a separator. */
static uint32_t fold_text(snav *engine, const snav_index *index, const char *source,
                          uint8_t *folded) {
    const uint8_t *text = (const uint8_t *)source;
    uint32_t last = 0;
    folded[0] = SNAV_PARTING;
    while (*text) {
        uint32_t letter;
        uint32_t size = snav_decode_letter(text, &letter);
        uint32_t bytes = 0;
        for (uint32_t i = size; i--;)
            bytes = bytes << 8 | text[i];
        text += size;
        for (bytes = fold_letter(engine, index, letter, bytes); bytes; bytes >>= 8)
            last = append_folded(folded, last, bytes & 0xFF);
    }
    return last;
}

void snav_phrase_read(snav *engine, const snav_index *index, const char *text,
                      snav_phrase *phrase) {
    uint8_t *bytes = phrase->bytes;
    phrase->length = fold_text(engine, index, text, bytes);
    phrase->last_word = 0;
    for (uint32_t i = 0; i < phrase->length; i++) {
        /* No text has the bytes above this, and the list's last word is made of them. */
        bytes[i] = bytes[i + 1] < 0xFD ? bytes[i + 1] : 0xFD;
        if (bytes[i] <= SNAV_PARTING) {
            bytes[i] = ' ';
            phrase->last_word = i + 1;
        }
    }
}

void snav_fold_name(snav *engine, const snav_index *index, uint32_t name,
                    uint8_t folded[SNAV_FOLDED_BYTES]) {
    char text[SNAV_NAME_BYTES];
    int status = engine->fault ? engine->fault : snav_name(engine, name, text, sizeof text);
    if (status < 0)
        text[0] = (char)snav_fail(engine, status);
    uint32_t last = append_folded(folded, fold_text(engine, index, text, folded), SNAV_PARTING);
    folded[last + 1] = 0;
}

const uint8_t *snav_phrase_match(const snav_phrase *phrase, const uint8_t **from) {
    while (**from) {
        if (*(*from)++ > SNAV_PARTING)
            continue;
        const uint8_t *at = *from;
        uint32_t i = 0;
        for (; i < phrase->length && (*at == SNAV_PARTING ? ' ' : *at) == phrase->bytes[i]; i++)
            at++;
        if (i == phrase->length)
            return at;
    }
    return NULL;
}
