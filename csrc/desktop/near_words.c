#include "near_words.h"

#include <string.h>

#include "../atlas/aside.h"
#include "../atlas/text.h"
#include "../image/stream.h"

typedef struct word_letters {
    uint32_t count;
    uint32_t codes[SNAV_FOLDED_BYTES];
} word_letters;

/* Returns the word's length in bytes. */
static uint32_t decode_word(const uint8_t *text, word_letters *letters) {
    uint32_t at = 0;
    for (letters->count = 0; at < SNAV_FOLDED_BYTES - 4 && text[at] >= SNAV_FIRST_LETTER;)
        at += snav_decode_letter(text + at, letters->codes + letters->count++);
    return at;
}

static uint32_t lesser(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* The optimal string alignment distance, or anything above `most` if it is. */
static uint32_t count_slips(const word_letters *a, const word_letters *b, uint32_t most) {
    uint32_t rows[3][SNAV_FOLDED_BYTES + 1];
    if (a->count > b->count + most || b->count > a->count + most)
        return most + 1;
    for (uint32_t j = 0; j <= b->count; j++)
        rows[0][j] = j;
    for (uint32_t i = 1; i <= a->count; i++) {
        uint32_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *before = rows[(i + 1) % 3];
        uint32_t least = row[0] = i;
        for (uint32_t j = 1; j <= b->count; j++) {
            uint32_t changed = above[j - 1] + (a->codes[i - 1] != b->codes[j - 1]);
            row[j] = lesser(changed, lesser(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a->codes[i - 1] == b->codes[j - 2] &&
                a->codes[i - 2] == b->codes[j - 1])
                row[j] = lesser(row[j], before[j - 2] + 1);
            least = lesser(least, row[j]);
        }
        if (least > most)
            return least;
    }
    return rows[a->count % 3][b->count];
}

static uint32_t with_near_word(desktop_near_word *words, uint32_t count, uint32_t room,
                               const desktop_near_word *word) {
    uint32_t place = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!strcmp(words[i].text, word->text))
            return count;
        place += words[i].slips != word->slips ? words[i].slips < word->slips
                                               : words[i].size >= word->size;
    }
    if (place == room)
        return count;
    count += count < room;
    memmove(words + place + 1, words + place, (count - 1 - place) * sizeof *words);
    words[place] = *word;
    return count;
}

int desktop_near_words(snav *engine, const char *typed, uint32_t most_slips,
                       desktop_near_word *words, uint32_t room) {
    int32_t query_fault = snav_set_query_aside(engine);
    uint8_t text[SNAV_FOLDED_BYTES] = {0}, role = 0;
    const uint8_t first_key = SNAV_FIRST_LETTER;
    word_letters sought, listed;
    uint32_t count = 0;
    snav_index index;
    snav_index_open(engine, &index);
    memcpy(text, typed, lesser((uint32_t)strlen(typed), sizeof text - 1));
    decode_word(text, &sought);
    for (int in_extras = 0; in_extras < (index.extras.section ? 2 : 1); in_extras++) {
        snav_stream stream;
        snav_stream_open(&stream, in_extras ? index.extras.section : index.blocks.section,
                         snav_word_seek(engine, &index, in_extras, &first_key, 1, text));
        for (uint32_t end; end = snav_word_read(engine, &stream, text, &role),
                           !engine->fault && text[0] != UINT8_MAX;
             stream.address = end) {
            uint32_t length = decode_word(text, &listed);
            desktop_near_word word;
            word.slips = count_slips(&sought, &listed, most_slips);
            if (word.slips > most_slips || (in_extras && role == ' ' + SNAV_OF_LOOSE_FORM))
                continue;
            word.size = end - stream.address;
            memcpy(word.text, text, length);
            word.text[length] = 0;
            count = with_near_word(words, count, room, &word);
        }
    }
    return snav_resume_query(engine, query_fault, (int)count);
}
