#include "text.h"

#include "font.h"
#include "spelling.h"

SNAV_PRIVATE uint32_t take_character(const char **text) {
    uint32_t code = (uint8_t) * (*text)++;
    if (code < 0x80)
        return code;
    if (code < 0xC0 || code > 0xF7)
        return 0xFFFD;
    uint32_t more = code < 0xE0 ? 1 : code < 0xF0 ? 2 : 3;
    for (code &= 0x3Fu >> more; more--; code = code << 6 | (*(*text)++ & 0x3F))
        if ((**text & 0xC0) != 0x80)
            return 0xFFFD;
    return code;
}

SNAV_PRIVATE char *put_character(char *text, uint32_t code) {
    uint32_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *text++ = (char)(more ? 0xFF80u >> more | code >> 6 * more : code);
    while (more--)
        *text++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return text;
}

SNAV_PRIVATE int32_t length_of(const char *text) {
    int32_t length = 0;
    for (const volatile char *at = text; *at; at++) /* or the compiler would call strlen */
        length++;
    return length;
}

SNAV_PRIVATE char *put_text(char *to, const char *text) {
    const int32_t length = length_of(text);
    memcpy(to, text, (size_t)length + 1);
    return to + length;
}

SNAV_PRIVATE int32_t character_before(const char *text, int32_t at) {
    while (at > 0 && (text[--at] & 0xC0) == 0x80) {
    }
    return at;
}

SNAV_PRIVATE void copy_text(char *to, const char *from, int32_t room) {
    int32_t length = length_of(from);
    if (length >= room)
        length = character_before(from, room);
    memcpy(to, from, (size_t)length);
    to[length] = 0;
}

static int32_t letter_advance(uint32_t face, uint32_t code) {
    const struct face_metrics *metrics = faces + face;
    const int32_t width = whole_pixels(letters[code - ' '].width * metrics->scale);
    return ((width + whole_pixels(2 * metrics->radius)) >> PIXEL_SHIFT) + metrics->gap;
}

static int32_t character_width(typeface type, uint32_t code) {
    const glyph *shape = type.glyphs ? find_glyph(type.glyphs, type.face, code) : NULL;
    if (shape)
        return shape->advance;
    const spelling spelt = spell(code);
    return letter_advance(type.face, spelt.letters[0]) +
           (spelt.letters[1] ? letter_advance(type.face, spelt.letters[1]) : 0);
}

SNAV_PRIVATE int32_t text_width(typeface type, const char *text) {
    int32_t width = 0;
    while (*text)
        width += character_width(type, take_character(&text));
    return width;
}

SNAV_PRIVATE int32_t shorten(typeface type, char *text, int32_t room) {
    int32_t width = text_width(type, text);
    if (width <= room)
        return width;
    int32_t head = 0, tail = length_of(text), head_width = 0, tail_width = 0;
    const int32_t end = tail, gap = character_width(type, ELLIPSIS);
    while (head < tail) {
        const bool at_head = 3 * head_width <= 2 * tail_width;
        const int32_t start = at_head ? head : character_before(text, tail);
        const char *after = text + start;
        width = character_width(type, take_character(&after));
        if (head_width + gap + tail_width + width > room || start < head || after > text + tail)
            break;
        *(at_head ? &head_width : &tail_width) += width;
        *(at_head ? &head : &tail) = at_head ? (int32_t)(after - text) : start;
    }
    char rest[SNAV_NAME_BYTES];
    const int32_t kept = least(end - tail, SNAV_NAME_BYTES - 1);
    memcpy(rest, text + tail, (size_t)kept);
    rest[kept] = 0;
    memcpy(put_character(text + head, ELLIPSIS), rest, (size_t)kept + 1);
    return head_width + gap + tail_width;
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
        paint_drawing(strip, &tool, accents[accent], COUNT_OF(accents[accent]));
    }
    return letter_advance(face, code);
}

SNAV_PRIVATE void paint_text(const canvas *strip, typeface type, const char *text, spot origin,
                             int32_t ink) {
    while (*text && origin.x < strip->width) {
        const uint32_t code = take_character(&text);
        const glyph *shape = type.glyphs ? find_glyph(type.glyphs, type.face, code) : NULL;
        if (shape) {
            paint_glyph(strip, shape, bits_of_face(type.face), origin, ink);
            origin.x += shape->advance;
            continue;
        }
        const spelling spelt = spell(code);
        origin.x += paint_letter(strip, type.face, spelt.letters[0], spelt.accent, origin, ink);
        if (spelt.letters[1])
            origin.x += paint_letter(strip, type.face, spelt.letters[1], NO_ACCENT, origin, ink);
    }
}
