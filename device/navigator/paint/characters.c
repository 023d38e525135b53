#include "characters.h"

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

SNAV_PRIVATE bool has_code_within(const char *text, uint32_t first, uint32_t last) {
    while (*text)
        if (take_character(&text) - first <= last - first)
            return true;
    return false;
}

SNAV_PRIVATE bool has_tall_script(const char *text) {
    return has_code_within(text, 0x590, 0x1DFF) || has_code_within(text, 0x2E80, UINT32_MAX);
}
