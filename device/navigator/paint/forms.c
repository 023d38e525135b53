#include "forms.h"

#include "characters.h"
#include "spelling.h"

#define JOINER 0x200D
#define RECORD_HEAD_BYTES 5
#define MOST_FORMS_IN_A_BUCKET 64
#define FIRST_SHAPED                                                                               \
    0x590 /* Hebrew, after which come the other scripts that run from the right                    \
           */
#define LAST_FROM_THE_RIGHT 0x8FF
#define PUNCTUATION 0x2000 /* the block of dashes, quotation marks and invisible signs */

typedef struct form_place {
    uint32_t offset;
    uint8_t length; /* 0 if there is none */
    bool is_right_to_left;
} form_place;

static form_place look_up(glyph_store *store, uint32_t table, const char *text, const char *end) {
    uint32_t bucket = 0, check = 0x811C9DC5;
    const uint32_t buckets = store->tables[table].directory_count;
    if (!buckets)
        return (form_place){0, 0, false};
    for (; text < end; text++) {
        bucket = (bucket + (uint8_t)*text) * 0x9E3779B1u;
        bucket ^= bucket >> 15;
        check = (check ^ (uint8_t)*text) * 0x01000193u;
    }
    const uint32_t entry = FORM_HEAD_BYTES + 4 * (bucket & (buckets - 1));
    uint32_t at = read_table_number(store, table, entry, 4);
    const uint32_t last = read_table_number(store, table, entry + 4, 4);
    for (int32_t left = MOST_FORMS_IN_A_BUCKET; left && at < last; left--) {
        const bool is_it = read_table_number(store, table, at, 4) == check;
        const uint32_t size = read_table_number(store, table, at + 4, 1);
        at += RECORD_HEAD_BYTES;
        if (is_it)
            return (form_place){at, size & 0x7F, size >> 7};
        at += size & 0x7F;
    }
    return (form_place){0, 0, false};
}

static bool read_form(glyph_store *store, uint32_t table, const char *text, form *shown) {
    const form_place place = look_up(store, table, text, text + length_of(text));
    shown->table = (uint8_t)table;
    shown->is_right_to_left = place.is_right_to_left;
    shown->signs[place.length] = 0;
    return place.length && read_table(store, table, place.offset, shown->signs, place.length);
}

/* The builder stores each letter of the scripts from the right in each way that it joins. */
OUTLINE form_place look_up_letter(glyph_store *store, uint32_t code, bool after, bool before) {
    char text[12], *end = text;
    if (after)
        end = put_character(end, JOINER);
    end = put_character(end, code);
    if (before)
        end = put_character(end, JOINER);
    return look_up(store, MAP_FORMS, text, end);
}

static bool is_digit(uint32_t code) {
    return code - '0' < 10 || code - 0x660 < 10 || code - 0x6F0 < 10;
}

static bool reads_from_the_left(uint32_t code) {
    return is_digit(code) || (code | 0x20) - 'a' < 26 || code - 0xC0 < FIRST_SHAPED - 0xC0;
}

/* A text that the builder has not seen, being put together. */
typedef struct patchwork {
    form *shown;
    int32_t length;
    int32_t next; /* where a part goes that reads from the left */
} patchwork;

/* Returns where the part's bytes go, or NULL if there is no room. */
static char *add_part(patchwork *work, int32_t size, bool is_from_the_left) {
    char *signs = work->shown->signs;
    const int32_t at = is_from_the_left ? work->next : 0;
    if (work->length + size >= FORM_BYTES)
        return NULL;
    for (int32_t from = work->length; from >= at; from--)
        ((volatile char *)signs)[from + size] =
            signs[from]; /* or the compiler would call memmove */
    work->length += size;
    work->next = is_from_the_left ? at + size : 0;
    return signs + at;
}

static bool add_form(glyph_store *store, patchwork *work, form_place place) {
    char *to = add_part(work, place.length, !place.is_right_to_left);
    return to && read_table(store, MAP_FORMS, place.offset, to, place.length);
}

static bool add_character(patchwork *work, uint32_t code, bool is_from_the_left) {
    const spelling spelt = spell(code);
    for (int32_t i = 0; i < 2 && spelt.letters[i]; i++) {
        char *to = add_part(work, 1, is_from_the_left);
        if (!to)
            return false;
        uint32_t sign = spelt.letters[i];
        if (!is_from_the_left && (sign | 1) == ')')
            sign ^= 1;
        *to = (char)(sign < FIRST_FORM_GLYPH ? sign : code == 0xDF ? 's' : 'i');
    }
    return true;
}

/* Finds the name in a name and a house number. */
static form_place look_up_beside_number(glyph_store *store, const char **start, const char **end) {
    const char *first = *start, *last = *end, *number = *start;
    form_place place = {0, 0, false};
    while (first < *end && *first != ' ')
        first++;
    if (first == *end)
        return place;
    while (last[-1] != ' ')
        last--;
    if (is_digit(take_character(&number)) &&
        (place = look_up(store, MAP_FORMS, first + 1, *end)).length) {
        *start = first + 1;
        return place;
    }
    number = last;
    if (*number && is_digit(take_character(&number)) &&
        (place = look_up(store, MAP_FORMS, *start, last - 1)).length)
        *end = last - 1;
    return place;
}

static bool has_every_glyph(glyph_store *store, const char *text) {
    while (*text) {
        const uint32_t code = take_character(&text);
        if (code >= FIRST_FORM_GLYPH && !find_glyph(store, MAP_CHARACTERS, 0, code))
            return false;
    }
    return true;
}

/* A letter in the way that it joins its neighbours. `*is_joined` tells of the one before, and is
 * set for the one after. */
static form_place look_up_joined(glyph_store *store, uint32_t code, uint32_t next,
                                 bool *is_joined) {
    const bool joins_last = *is_joined;
    form_place place = {0, 0, false};
    if (next >= FIRST_SHAPED && look_up_letter(store, next, true, false).length)
        place = look_up_letter(store, code, joins_last, true);
    *is_joined = place.length;
    return place.length ? place : look_up_letter(store, code, joins_last, false);
}

/* For an address, and for what is typed on the wheel. */
OUTLINE bool piece_together(glyph_store *store, const char *text, form *shown) {
    const char *name = text, *name_end = text + length_of(text);
    const form_place whole = look_up_beside_number(store, &name, &name_end);
    patchwork work = {shown, 0, 0};
    shown->table = MAP_FORMS;
    shown->is_right_to_left = whole.length
                                  ? whole.is_right_to_left
                                  : has_code_within(text, FIRST_SHAPED, LAST_FROM_THE_RIGHT);
    shown->signs[0] = 0;
    bool is_joined = false;
    bool is_sound =
        whole.length || shown->is_right_to_left ||
        (has_code_within(text, FIRST_SHAPED, UINT32_MAX) && !has_every_glyph(store, text));
    for (uint32_t previous = 0; *text && is_sound;) {
        if (text == name && whole.length) {
            is_sound = add_form(store, &work, whole);
            text = name_end;
            previous = 0;
            continue;
        }
        const uint32_t code = take_character(&text);
        const char *rest = text;
        const uint32_t next = *rest ? take_character(&rest) : 0;
        const form_place place = code >= FIRST_SHAPED
                                     ? look_up_joined(store, code, next, &is_joined)
                                     : (form_place){0, 0, false};
        /* A sign within a number or a Latin phrase goes with it. */
        const bool is_between = reads_from_the_left(previous) && reads_from_the_left(next) &&
                                (code != ' ' || !is_digit(previous));
        const bool is_from_the_left =
            !shown->is_right_to_left || reads_from_the_left(code) || is_between;
        if (place.length)
            is_sound = add_form(store, &work, place);
        else if (code < FIRST_SHAPED || whole.length || code - PUNCTUATION < 0x70)
            is_sound = add_character(&work, code, is_from_the_left);
        else
            is_sound = false;
        previous = code;
    }
    return is_sound;
}

SNAV_FRAMED bool find_form(glyph_store *store, const char *text, form *shown) {
    if (!has_code_within(text, FIRST_FORM_GLYPH, UINT32_MAX))
        return false;
    if (read_form(store, MAP_FORMS, text, shown))
        return true;
    /* A course that was made without a font must not hide the map's glyphs. */
    if (read_form(store, COURSE_FORMS, text, shown))
        return has_code_within(shown->signs, FIRST_FORM_GLYPH, UINT32_MAX) ||
               !has_every_glyph(store, text);
    return store->tables[MAP_FORMS].directory_count && piece_together(store, text, shown);
}

SNAV_FRAMED bool has_picture(glyph_store *store, uint32_t code) {
    return code < FIRST_FORM_GLYPH || find_glyph(store, MAP_CHARACTERS, 0, capital_of(code)) ||
           look_up_letter(store, code, false, false).length;
}
