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
    if (snav_is_digit(letter))
        return letter;
    if (letter == '-')
        return ' ' + SNAV_DASH;
    if (letter == ',' || letter == ';')
        return ' ' + SNAV_COMMA;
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
    if (byte <= SNAV_PARTING)
        byte |= ' ';
    if (byte <= SNAV_PARTING && folded[last] <= SNAV_PARTING) {
        folded[last] |= (uint8_t)byte;
    } else if (last < SNAV_FOLDED_BYTES - 8) {
        if (snav_is_digit(byte) && folded[last] > '9')
            folded[++last] = ' ' + SNAV_UNWRITTEN;
        /* No text has the bytes above this, and a list's last word is made of them. */
        folded[++last] = (uint8_t)(byte < 0xFD ? byte : 0xFD);
    }
    folded[last + 1] = 0;
    return last;
}

uint32_t snav_fold_text(snav *engine, const snav_index *index, const char *source,
                        uint8_t folded[SNAV_FOLDED_BYTES]) {
    const uint8_t *text = (const uint8_t *)source;
    uint32_t last = 0;
    folded[0] = SNAV_PARTING;
    folded[1] = 0;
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
    phrase->length = snav_fold_text(engine, index, text, bytes);
    phrase->last_word = 0;
    for (uint32_t i = 0; i < phrase->length; i++) {
        bytes[i] = bytes[i + 1];
        if (bytes[i] <= SNAV_PARTING) {
            bytes[i] = ' ';
            phrase->last_word = i + 1;
        }
    }
}

uint32_t snav_fold_name(snav *engine, const snav_index *index, uint32_t name,
                        uint8_t folded[SNAV_FOLDED_BYTES]) {
    char text[SNAV_NAME_BYTES];
    int status = engine->fault ? engine->fault : snav_name(engine, name, text, sizeof text);
    if (status < 0)
        text[0] = (char)snav_fail(engine, status);
    return append_folded(folded, snav_fold_text(engine, index, text, folded), SNAV_PARTING);
}

uint32_t snav_read_line(snav *engine, const snav_index *index, uint32_t offset,
                        uint8_t folded[SNAV_FOLDED_BYTES], uint32_t last) {
    snav_stream stream;
    snav_stream_open(&stream, index->extras.section, 8 * offset);
    uint32_t byte;
    for (uint32_t left = SNAV_FOLDED_BYTES; (byte = snav_read(engine, &stream, 8)) >= ' '; left--) {
        if (!left)
            snav_corrupt(engine);
        last = append_folded(folded, last, byte);
    }
    append_folded(folded, last, SNAV_PARTING);
    return byte ? stream.address >> 3 : 0;
}

/* Arabic and Persian letters in UTF-8, each with the one that it counts as, or with nothing. */
static const uint16_t letter_variants[][2] = {
    {0xD8A1, 0},      {0xD980, 0},      {0xD9B1, 0xD8A7}, {0xD8A9, 0xD987}, {0xDB95, 0xD987},
    {0xDB81, 0xD987}, {0xDB83, 0xD987}, {0xDABE, 0xD987}, {0xD989, 0xD98A}, {0xDB8C, 0xD98A},
    {0xDB92, 0xD98A}, {0xDAA9, 0xD983}, {0xDAAA, 0xD983}};

/* Takes the last of a letter's three bytes. Returns where the text ends afterwards. */
static uint8_t *loosen_east_asian(const uint8_t *folded, uint8_t *last) {
    uint32_t letter = (last[-2] & 0xFu) << 12 | (last[-1] & 0x3Fu) << 6 | (*last & 0x3Fu);
    /* Half-width kana have their voicing marks apart. A voiced kana follows its plain one. */
    if (letter - 0x3099 < 2 && last - folded > 5 && last[-5] == 0xE3 && last[-4] == 0x81 &&
        last[-3] - 0x8Bu <= 0xBB - 0x8B) {
        last[-3] = (uint8_t)(last[-3] + letter - 0x3098);
        return last - 3;
    }
    if (letter - 0x30A1 <= 0x30F6 - 0x30A1) /* katakana */
        letter -= 0x60;
    if (letter == 0x3096) /* the small ke of place names */
        letter = 0x3051;
    if (letter == 0x81FA) /* the formal tai of Taiwan */
        letter = 0x53F0;
    last[-2] = (uint8_t)(0xE0 | letter >> 12);
    last[-1] = (uint8_t)(0x80 | (letter >> 6 & 0x3F));
    *last = (uint8_t)(0x80 | (letter & 0x3F));
    return last;
}

void snav_loosen(const snav_index *index, uint8_t *folded) {
    /* Without the extras, the loosened words could not be looked up. */
    if (!index->extras.section)
        return;
    uint8_t *last = folded;
    for (const uint8_t *at = folded + 1; *at; at++) {
        uint32_t byte = *at;
        bool takes_e = *last == 'a' || *last == 'o' || (*last == 'u' && last[-1] != 'q');
        if ((byte == 'e' && takes_e) || (byte == 'a' && *last == 'a'))
            continue;
        uint32_t pair = (uint32_t)*last << 8 | byte;
        *++last = (uint8_t)byte;
        for (uint32_t i = 0; pair >= 0xD800 && i < sizeof letter_variants / 4; i++) {
            uint32_t meant = letter_variants[i][1];
            if (pair != letter_variants[i][0])
                continue;
            if (meant) {
                last[-1] = (uint8_t)(meant >> 8);
                *last = (uint8_t)meant;
            } else if (last[-2] >= SNAV_FIRST_LETTER) { /* no word may become empty */
                last -= 2;
            }
        }
        if ((pair & 0xC0C0) == 0x8080 && last - folded > 2 && last[-2] >> 4 == 0xE)
            last = loosen_east_asian(folded, last);
    }
    last[1] = 0;
}

const uint8_t *snav_phrase_match(const snav_phrase *phrase, const uint8_t **from) {
    while (**from) {
        if (*(*from)++ > SNAV_PARTING)
            continue;
        const uint8_t *at = *from;
        uint32_t i = 0;
        for (; i < phrase->length && (snav_is_separator(*at) ? ' ' : *at) == phrase->bytes[i]; i++)
            at++;
        if (i == phrase->length)
            return at;
    }
    return NULL;
}
