/* The letters that can come next. The list of words proposes each. After a complete word, that is
 * not enough: a name must have them together. It is sought from two sides in turn, among the
 * entries with the new letter and among those with the rarest complete word, so the work is at most
 * twice that of the better side. The second search serves all the letters. */
#include <string.h>

#include "aside.h"
#include "seeker.h"

#define LAST_WORD_BYTE 0xFF

static bool has_seen(const snav_seeker *seeker, uint32_t letter) {
    for (uint32_t i = 0; i < seeker->as.spelling.seen_count; i++)
        if (seeker->lists.seen[i] == letter)
            return true;
    return false;
}

/* Finds the least word of a list that starts with the key, but goes on with its last letter or a
 * later one. Returns that letter, or SNAV_NOWHERE, and leaves its bytes in `bytes`. */
SNAV_OUTLINE static uint32_t letter_in_list(snav *engine, const snav_seeker *seeker, bool in_extras,
                                            uint8_t bytes[4]) {
    const snav_phrase *phrase = &seeker->phrase;
    const uint8_t *key = phrase->bytes + phrase->last_word;
    uint32_t letter, length = phrase->length - phrase->last_word;
    uint8_t word[SNAV_FOLDED_BYTES];
    snav_word_seek(engine, &seeker->index, in_extras, key, length + seeker->as.spelling.size, word);
    for (uint32_t i = 0; i < length; i++)
        if (word[i] != key[i])
            return SNAV_NOWHERE;
    if (word[length] <= SNAV_PARTING)
        word[length] = ' ';
    memcpy(bytes, word + length, 4);
    snav_decode_letter(word + length, &letter);
    return word[length] == LAST_WORD_BYTE ? SNAV_NOWHERE : letter;
}

/* Finds the next letter with which a word goes on from the phrase's last. */
static bool propose_letter(snav *engine, snav_seeker *seeker, bool *is_of_a_name) {
    snav_spelling *spelling = &seeker->as.spelling;
    uint8_t *next = seeker->phrase.bytes + seeker->phrase.length;
    uint8_t bytes[2][4];
    uint32_t before = spelling->letter;
    /* After the space come the roles, which are no letters. */
    next[spelling->size - 1] = *next == ' ' ? SNAV_FIRST_LETTER : next[spelling->size - 1] + 1;
    uint32_t letter = letter_in_list(engine, seeker, false, bytes[0]);
    uint32_t extra =
        seeker->index.extras.section ? letter_in_list(engine, seeker, true, bytes[1]) : letter;
    *is_of_a_name = letter <= extra;
    spelling->letter = *is_of_a_name ? letter : extra;
    if (spelling->letter == SNAV_NOWHERE)
        return false;
    memcpy(next, bytes[!*is_of_a_name], 4);
    spelling->size = snav_decode_letter(bytes[!*is_of_a_name], &letter);
    /* Lists that are out of order could propose the same letters for ever. */
    return spelling->letter > before || snav_corrupt(engine);
}

/* Notes what follows the phrase in an entry's names. Returns whether the proposed letter does. */
SNAV_OUTLINE static bool read_letters(snav *engine, snav_seeker *seeker) {
    snav_spelling *spelling = &seeker->as.spelling;
    uint8_t folded[SNAV_FOLDED_BYTES];
    bool is_proved = false;
    snav_details details;
    snav_details_read(engine, &seeker->index, seeker->entry.next - 1, &details);
    snav_fold_name(engine, &seeker->index, seeker->entry.name, folded);
    for (uint32_t other = details.other_names;;) {
        const uint8_t *start = folded;
        /* The separator at the end leads to no word. */
        for (const uint8_t *end;
             (end = snav_phrase_match(&seeker->phrase, &start)) && end[0] && end[1];) {
            uint32_t letter;
            snav_decode_letter(end, &letter);
            letter = letter <= SNAV_PARTING ? ' ' : letter;
            is_proved |= letter == spelling->letter;
            if (spelling->seen_count < SNAV_SEEN_LETTERS && !has_seen(seeker, letter))
                seeker->lists.seen[spelling->seen_count++] = letter;
        }
        if (!other)
            return is_proved;
        other = snav_read_line(engine, &seeker->index, other, folded, 0);
    }
}

static int prove_letter(snav *engine, snav_seeker *seeker) {
    snav_spelling *spelling = &seeker->as.spelling;
    spelling->context_is_next ^= seeker->phrase.last_word != 0;
    snav_postings *postings = spelling->context_is_next ? &spelling->context : &seeker->postings;
    int status = SNAV_BUSY;
    if (snav_postings_next(engine, &seeker->index, postings)) {
        snav_entry_read(engine, &seeker->index, postings->entry, &seeker->entry);
        if (!read_letters(engine, seeker))
            return SNAV_BUSY;
        status = SNAV_OK;
    }
    seeker->stage = SNAV_PROPOSING_LETTER;
    return status;
}

SNAV_OUTLINE static int spell(snav *engine, snav_seeker *seeker) {
    snav_spelling *spelling = &seeker->as.spelling;
    snav_phrase *phrase = &seeker->phrase;
    if (seeker->stage == SNAV_SOUGHT)
        return SNAV_END;
    if (seeker->stage == SNAV_PROVING_LETTER)
        return prove_letter(engine, seeker);
    if (seeker->stage == SNAV_READING_FORMS) {
        if (snav_seeker_next_word(engine, seeker))
            return SNAV_BUSY;
        phrase->bytes[phrase->length] = ' ' - 1;
        spelling->size = 1;
        spelling->seen_count = SNAV_SEEN_LETTERS;
        seeker->stage = SNAV_PROPOSING_LETTER;
    }
    /* A full list may have missed letters, so the second search starts again. */
    if (spelling->seen_count == SNAV_SEEN_LETTERS) {
        spelling->context = seeker->rarest;
        spelling->seen_count = 0;
    }
    bool is_of_a_name;
    if (!propose_letter(engine, seeker, &is_of_a_name)) {
        seeker->stage = SNAV_SOUGHT;
        return SNAV_END;
    }
    if ((is_of_a_name && !phrase->last_word && spelling->letter != ' ') ||
        has_seen(seeker, spelling->letter))
        return SNAV_OK;
    snav_postings_open(engine, &seeker->index, phrase->bytes + phrase->last_word,
                       phrase->length - phrase->last_word + spelling->size,
                       SNAV_ROLE(SNAV_OF_OTHER_NAME), &seeker->postings);
    seeker->stage = SNAV_PROVING_LETTER;
    return SNAV_BUSY;
}

int snav_next_letter(snav *engine, snav_search *search, uint32_t *letter) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    bool is_fresh = seeker->stage == SNAV_READING_FORMS || seeker->stage == SNAV_SOUGHT;
    if (seeker->stage == SNAV_NOT_SEEKING || !(seeker->is_spelling || is_fresh))
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    seeker->is_spelling = true;
    int status = spell(engine, seeker);
    *letter = seeker->as.spelling.letter;
    return snav_seeker_pause(engine, seeker, query_fault, status);
}
