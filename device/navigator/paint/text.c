#include "text.h"

#include "font.h"
#include "forms.h"
#include "spelling.h"

#define CUT 0x7F /* an ellipsis, in one byte */
/* A text that is laid out begins with this, or with 1 more than the table of its glyphs. */
#define WITHOUT_GLYPHS (GLYPH_TABLES + 1)

static int32_t letter_advance(uint32_t face, uint32_t code) {
    const struct face_metrics *metrics = faces + face;
    const int32_t width = whole_pixels(letters[code - ' '].width * metrics->scale);
    return ((width + whole_pixels(2 * metrics->radius)) >> PIXEL_SHIFT) + metrics->gap;
}

/* A text as it stands on the screen. */
typedef struct lettering {
    typeface type;
    uint32_t table; /* that has the glyphs beyond ASCII */
    bool is_right_to_left;
    const char *signs;
} lettering;

static const glyph *glyph_for(const lettering *line, uint32_t code) {
    const typeface type = line->type;
    if (!type.glyphs)
        return NULL;
    if (line->table != MAP_CHARACTERS && code >= FIRST_FORM_GLYPH)
        return find_glyph(type.glyphs, line->table, type.face, (code - FIRST_FORM_GLYPH) >> 1);
    return find_glyph(type.glyphs, MAP_CHARACTERS, type.face, code == CUT ? ELLIPSIS : code);
}

static spelling spelling_for(const lettering *line, uint32_t code) {
    const bool is_lost = line->table != MAP_CHARACTERS && code >= FIRST_FORM_GLYPH;
    return spell(is_lost ? '?' : code == CUT ? ELLIPSIS : code);
}

static int32_t sign_width(const lettering *line, uint32_t code) {
    const glyph *shape = glyph_for(line, code);
    if (shape)
        return shape->advance;
    const spelling spelt = spelling_for(line, code);
    int32_t width = 0;
    for (int32_t i = 0; i < 2 && spelt.letters[i]; i++)
        width += letter_advance(line->type.face, spelt.letters[i]);
    return width;
}

static int32_t width_between(const lettering *line, int32_t start, int32_t end) {
    int32_t width = 0;
    for (const char *at = line->signs + start; at < line->signs + end;)
        width += sign_width(line, take_character(&at));
    return width;
}

/* `room` holds the form, if the text has one. */
static lettering letter_text(typeface type, const char *text, form *room) {
    if (type.glyphs && find_form(type.glyphs, text, room))
        return (lettering){type, room->table, room->is_right_to_left, room->signs};
    lettering line = {type, MAP_CHARACTERS, false, text};
    /* A word cannot be read if only some of its letters are spelt in Latin ones. */
    while (*text && line.type.glyphs) {
        const uint32_t code = take_character(&text);
        if (is_spelt_by_sound(code) && !glyph_for(&line, code))
            line.type.glyphs = NULL;
    }
    return line;
}

SNAV_FRAMED int32_t text_width(typeface type, const char *text) {
    form room;
    const lettering line = letter_text(type, text, &room);
    return width_between(&line, 0, length_of(line.signs));
}

/* Whether the text must not be cut before this byte. */
static bool is_within_syllable(const lettering *line, int32_t at) {
    const char *sign = line->signs + at;
    if ((*sign & 0xC0) == 0x80)
        return true;
    const uint32_t code = *sign ? take_character(&sign) : 0;
    return line->table != MAP_CHARACTERS && code >= FIRST_FORM_GLYPH && code & 1;
}

/* Finds the bytes up to `*head` and from `*tail` that fit in `room` beside an ellipsis. The end at
 * which the text starts gets two fifths. Returns their width. */
static int32_t keep_ends(const lettering *line, int32_t room, int32_t *head, int32_t *tail) {
    const int32_t gap = sign_width(line, CUT), head_share = line->is_right_to_left ? 3 : 2;
    int32_t head_width = 0, tail_width = 0;
    for (*head = 0; *head < *tail;) {
        const bool at_head = (5 - head_share) * head_width <= head_share * tail_width;
        int32_t start = at_head ? *head : *tail, end = start;
        int32_t *edge = at_head ? &end : &start;
        do
            *edge += at_head ? 1 : -1;
        while (*edge > *head && *edge < *tail && is_within_syllable(line, *edge));
        const int32_t width = width_between(line, start, end);
        if (head_width + gap + tail_width + width > room)
            break;
        *(at_head ? &head_width : &tail_width) += width;
        *(at_head ? head : tail) = *edge;
    }
    return head_width + gap + tail_width;
}

/* Arabic and Hebrew put the word for a street first, and a joined word is hard to read in part. So
 * this keeps the last words whole, up to `*head`. Returns their width with an ellipsis. */
static int32_t keep_last_words(const lettering *line, int32_t room, int32_t *head) {
    int32_t width = sign_width(line, CUT), kept = 0;
    for (const char *at = line->signs; *at && width <= room;) {
        if (*at == ' ') {
            *head = (int32_t)(at - line->signs);
            kept = width;
        }
        width += sign_width(line, take_character(&at));
    }
    return kept;
}

SNAV_FRAMED int32_t lay_out(typeface type, const char *text, int32_t room, char *out,
                            int32_t out_bytes) {
    form shown;
    const lettering line = letter_text(type, text, &shown);
    const int32_t end = length_of(line.signs);
    int32_t width = width_between(&line, 0, end), head = end, tail = end;
    const bool is_cut = width > room;
    if (is_cut)
        width = line.is_right_to_left ? keep_last_words(&line, room, &head) : 0;
    if (is_cut && 2 * width <= room)
        width = keep_ends(&line, room, &head, &tail);
    if (!end || head + end - tail + 3 > out_bytes)
        return -1;
    *out++ = (char)(line.type.glyphs ? 1 + line.table : WITHOUT_GLYPHS);
    memcpy(out, line.signs, (size_t)head);
    out[head] = CUT;
    put_text(out + head + is_cut, line.signs + tail);
    return width;
}

static void paint_glyph(const canvas *strip, const glyph *shape, uint32_t bits, spot origin,
                        int32_t ink) {
    const int32_t left = origin.x + shape->left, top = origin.y - shape->top;
    const int32_t first = most(-left, 0), last = least(shape->width, strip->width - left);
    const uint32_t mask = (1u << bits) - 1, weight = bits == 1 ? FULL_COVER : FULL_COVER / 3;
    for (int32_t y = most(top, strip->top); y < least(top + shape->height, strip->bottom); y++) {
        uint16_t *row = row_of(strip, y);
        uint32_t at = (uint32_t)((y - top) * shape->width + first) * bits;
        for (int32_t x = first; x < last; x++, at += bits) {
            uint32_t level = (uint32_t)shape->pixels[at >> 3] >> (at & 7) & mask;
            if (level)
                dab(row + (left + x), ink, (int32_t)(level * weight));
        }
    }
}

/* `origin` is in pixels. Returns the advance. */
static int32_t paint_letter(const canvas *strip, uint32_t face, uint32_t code, uint32_t accent,
                            spot origin, int32_t ink) {
    const struct face_metrics *metrics = faces + face;
    const letter *shape = letters + (code - ' ');
    const int32_t radius =
        strip->is_one_bit ? whole_pixels(2 * metrics->radius) >> 1 : metrics->radius;
    pen tool = {{origin.x * PIXEL + radius, origin.y * PIXEL - radius},
                metrics->scale,
                radius,
                ink,
                shape->width,
                false};
    paint_drawing(strip, &tool, shape->moves, COUNT_OF(shape->moves));
    if (accent) {
        const bool is_tall = code < 'a' || code == 'd' || code == 'h' || code == 'l' || code == 't';
        const int32_t height = is_tall ? CAPITAL_UNITS : SMALL_LETTER_UNITS;
        tool.origin.x += whole_pixels((shape->width - 8) * metrics->scale >> 1);
        if (accent != CEDILLA)
            tool.origin.y -=
                whole_pixels(height * metrics->scale) + whole_pixels(2 * radius + PIXEL);
        tool.radius = most(HALF_PIXEL, radius - 2);
        if (accent == DIAERESIS && face == FACE_MEDIUM) { /* or the two dots would run together */
            tool.origin.x -= PIXEL;
            tool.scale = HALF_PIXEL;
        }
        paint_drawing(strip, &tool, accents[accent], COUNT_OF(accents[accent]));
    }
    return letter_advance(face, code);
}

SNAV_PRIVATE void paint_text(const canvas *strip, typeface type, const char *text, spot origin,
                             int32_t ink) {
    const uint32_t source = (uint8_t)*text++;
    if (source == WITHOUT_GLYPHS)
        type.glyphs = NULL;
    const lettering line = {type, type.glyphs ? source - 1 : MAP_CHARACTERS, false, text};
    while (*text && origin.x < strip->width) {
        const uint32_t code = take_character(&text);
        const glyph *shape = glyph_for(&line, code);
        if (shape) {
            paint_glyph(strip, shape, bits_of_face(type.face), origin, ink);
            origin.x += shape->advance;
            continue;
        }
        const spelling spelt = spelling_for(&line, code);
        for (int32_t i = 0; i < 2 && spelt.letters[i]; i++)
            origin.x += paint_letter(strip, type.face, spelt.letters[i],
                                     i ? NO_ACCENT : spelt.accent, origin, ink);
    }
}
