#include "sources.h"

#include <string.h>

#include "../image/stream.h"
#include "grade.h"
#include "likeness.h"

/* A kind's entries are listed under a word of this byte, and then KIND_BASE plus the kind. */
#define KIND_MARK 1
#define KIND_BASE ' '
/* Inside a word of an unspaced script, the extras list this much from each letter on. */
#define INNER_KEY_BYTES 9u
/* Of what follows the first word in a compound, this much is looked up. */
#define REST_KEY_BYTES 3u
/* So few postings are not worth a second look-up. */
#define FEW_POSTINGS_BITS 128u
#define NAME_ROLES (SNAV_ROLE(SNAV_OF_OTHER_NAME) | SNAV_ROLE(SNAV_OF_LOOSE_FORM))

/* The keys of a spelling. The last stands for one at each place where the word may be cut. */
enum { KEY_ITSELF, KEY_AFTER_ONE, KEY_AFTER_TWO, KEY_BEFORE_NEXT, KEY_OF_CUT };

static bool seeks_whole_names(const snav_seeker *seeker) {
    return seeker->last_grade == SNAV_WHOLE_ELSEWHERE;
}

static void try_kind(snav *engine, snav_seeker *seeker) {
    uint8_t key[2] = {KIND_MARK, (uint8_t)(KIND_BASE + seeker->kind)};
    snav_seeker_try_word(engine, seeker, key, seeker->kind ? 2 : 1);
}

bool snav_sources_choose_strictly(snav *engine, snav_seeker *seeker) {
    snav_phrase *phrase = &seeker->phrase;
    seeker->checks_names |= seeker->word && seeker->word < phrase->length;
    if (snav_seeker_next_word(engine, seeker))
        return true;
    if (phrase->last_word < phrase->length)
        snav_seeker_try_word(engine, seeker, phrase->bytes + phrase->last_word,
                             phrase->length - phrase->last_word);
    if (seeker->kind || !phrase->length) {
        uint32_t size = snav_postings_size(&seeker->rarest);
        try_kind(engine, seeker);
        seeker->checks_names |= phrase->length && snav_postings_size(&seeker->rarest) < size;
    }
    return false;
}

/* The words that every match of this round has in its name or its towns. */
static uint32_t sure_words(const snav_seeker *seeker) {
    const snav_wording *wording = &seeker->wording;
    bool has_number = wording->in_numbers && (wording->has_long_word || seeks_whole_names(seeker));
    uint32_t words = 0;
    for (uint32_t word = 0; word < wording->count; word++) {
        const uint8_t *letters = snav_word(&seeker->phrase, wording, word);
        if (words && !seeker->index.extras.section && letters[-1] == ' ' + SNAV_COMMA)
            break;
        bool may_be_number = wording->in_numbers >> word & 1 ||
                             (words && snav_is_code(&seeker->phrase, wording, word));
        if (!(wording->fillers >> word & 1) && !(has_number && may_be_number))
            words |= 1u << word;
    }
    return words & ~(uint32_t)wording->trailing;
}

static void start_on(snav_sources *sources, uint32_t words) {
    sources->left = (uint16_t)words;
    sources->word = sources->spelling = sources->key = 0;
}

void snav_sources_begin(snav_seeker *seeker) {
    memset(&seeker->sources, 0, sizeof seeker->sources);
    memset(&seeker->rarest, 0, sizeof seeker->rarest);
    seeker->word = 0;
    seeker->rarest.end = seeker->sources.least_weight = SNAV_NOWHERE;
    start_on(&seeker->sources, sure_words(seeker));
}

void snav_sources_rewind(snav_seeker *seeker) {
    seeker->postings = seeker->rarest;
    start_on(&seeker->sources, seeker->sources.chosen);
}

static uint32_t add_spelling(uint8_t *key, uint32_t length, const uint8_t *spelling) {
    for (; *spelling >= SNAV_FIRST_LETTER && length < SNAV_FOLDED_BYTES - 8; spelling++)
        key[length++] = *spelling;
    return length;
}

/* A name that has the two sides of a cut as words is under both, so the rarer will do. */
static void open_cut(snav *engine, snav_seeker *seeker, uint8_t *key, uint32_t length, uint32_t cut,
                     uint32_t roles) {
    snav_postings rest;
    uint8_t next = key[cut];
    key[cut] = key[length] = ' ';
    snav_postings_open(engine, &seeker->index, key, cut + 1, roles, &seeker->postings);
    key[cut] = next;
    if (snav_postings_size(&seeker->postings) <= FEW_POSTINGS_BITS)
        return;
    length -= cut;
    snav_postings_open(engine, &seeker->index, key + cut,
                       length < REST_KEY_BYTES ? length + 1 : REST_KEY_BYTES, roles, &rest);
    if (snav_postings_size(&rest) < snav_postings_size(&seeker->postings))
        seeker->postings = rest;
}

/* Leaves the postings empty where a key does not apply. Returns false after the spelling's last. */
SNAV_OUTLINE static bool open_key(snav *engine, snav_seeker *seeker, const uint8_t *spelling) {
    const snav_sources *sources = &seeker->sources;
    const snav_wording *wording = &seeker->wording;
    uint8_t key[SNAV_FOLDED_BYTES];
    uint32_t which = sources->key, word = sources->word, length = 0, roles = NAME_ROLES;
    bool is_whole = seeks_whole_names(seeker);
    /* The first word is no town's, unless a comma follows or nothing else has helped. */
    if (!sources->is_union &&
        ((wording->town_may_lead && sure_words(seeker) >> word > 1) ||
         wording->leading >> word & 1 ||
         (word >= sources->town_start && snav_low_bits(sure_words(seeker), word))))
        roles |= SNAV_ROLE(SNAV_OF_TOWN);
    if (which <= KEY_AFTER_TWO) {
        if (which > word)
            return true;
        for (uint32_t before = word - which; before < word; before++)
            length = add_spelling(key, length, snav_word(&seeker->phrase, wording, before));
    }
    length = add_spelling(key, length, spelling);
    if (which >= KEY_BEFORE_NEXT && sources->spelling)
        return false;
    if (which >= KEY_OF_CUT) {
        uint32_t cut = which - KEY_OF_CUT + 1;
        /* Of so short a word, the index itself lists what is joined, such as initials. */
        if (length <= REST_KEY_BYTES)
            return false;
        if (cut < length && key[cut] >> 6 != 2 && !snav_is_digit(key[cut]))
            open_cut(engine, seeker, key, length, cut, roles);
        return cut < length;
    }
    if (which == KEY_BEFORE_NEXT) {
        if (!is_whole || sources->is_union || word + 1 == wording->count)
            return true;
        key[length++] = *snav_word(&seeker->phrase, wording, word + 1);
    } else if (which == KEY_ITSELF && (is_whole || sources->spelling)) {
        key[length++] = ' ';
        if (sources->is_union)
            roles |= SNAV_NO_COMMON_WORDS | SNAV_ROLE(SNAV_OF_COMMON_NAME);
    } else if (!is_whole && length > INNER_KEY_BYTES && snav_is_unspaced(key)) {
        length = INNER_KEY_BYTES;
    }
    snav_postings_open(engine, &seeker->index, key, length, roles, &seeker->postings);
    /* A short form alone, such as "Sta", is not worth every name that has its long one. */
    if (sources->spelling && seeker->phrase.length <= REST_KEY_BYTES &&
        snav_postings_size(&seeker->postings) > FEW_POSTINGS_BITS)
        memset(&seeker->postings, 0, sizeof seeker->postings);
    return true;
}

bool snav_sources_open_next(snav *engine, snav_seeker *seeker) {
    snav_sources *sources = &seeker->sources;
    memset(&seeker->postings, 0, sizeof seeker->postings);
    if (!sources->left)
        return false;
    sources->word = (uint8_t)(snav_bits_for(sources->left + 1u) - 1);
    const uint8_t *typed = snav_word(&seeker->phrase, &seeker->wording, sources->word);
    const uint8_t *spelling = typed + sources->spelling;
    if (open_key(engine, seeker, spelling)) {
        sources->key++;
        return true;
    }
    spelling = snav_next_spelling(&seeker->phrase, &seeker->wording, sources->word, spelling);
    sources->key = 0;
    sources->spelling = spelling ? (uint8_t)(spelling - typed) : 0;
    if (!spelling)
        sources->left ^= (uint16_t)(1u << sources->word);
    return true;
}

/* The words are taken from the last, since a town goes on to the end of the text. So none before a
 * word that no town has needs the postings of towns, which are long. */
bool snav_sources_weigh(snav *engine, snav_seeker *seeker) {
    snav_sources *sources = &seeker->sources;
    uint32_t left = sources->left;
    if (snav_sources_open_next(engine, seeker)) {
        uint32_t word = sources->word;
        sources->weight += snav_postings_size(&seeker->postings);
        sources->may_be_town = sources->may_be_town ||
                               snav_postings_have_town(engine, &seeker->index, &seeker->postings);
        bool is_heavier = sources->weight >= sources->least_weight;
        if (is_heavier && (sources->may_be_town || word < sources->town_start))
            start_on(sources, left ^ 1u << word);
        if (sources->left == left)
            return true;
        if (!is_heavier) {
            sources->least_weight = sources->weight;
            sources->chosen = (uint16_t)(1u << word);
        }
        if (!sources->may_be_town && word > sources->town_start)
            sources->town_start = (uint8_t)word;
        sources->weight = sources->may_be_town = 0;
        /* Another word could save less than its look-ups cost. */
        if (sources->least_weight <= FEW_POSTINGS_BITS)
            sources->left = 0;
        return true;
    }
    /* A whole name has all its words typed. So it is under a rare one, or among the common names.
     */
    sources->is_union = seeks_whole_names(seeker) && seeker->index.extras.section &&
                        sources->least_weight > 2 * SNAV_COMMON_WORD_BITS;
    if (sources->is_union || !sources->chosen)
        sources->chosen = (uint16_t)((1u << seeker->wording.count) - 1);
    if (seeker->kind && !sources->is_union)
        try_kind(engine, seeker);
    if (snav_postings_size(&seeker->rarest) < sources->least_weight)
        sources->chosen = 0;
    else
        memset(&seeker->rarest, 0, sizeof seeker->rarest);
    return false;
}
