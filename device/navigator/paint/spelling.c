#include "spelling.h"

#include "font.h"

/* From U+00C0 to U+017F: the plain letter, and its accent as a digit. */
static const char latin_letters[] =
    "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty"
    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
    "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";
static const char latin_accents[] =
    "1234560912351235041234500123520012345609123512350412345001235205"
    "7788992233668888007788669988338866993300447788996000339902299880"
    "0002299880007788550022998822339988998800447788665599333352266880";

/* Two places for each small letter, from U+03AC, U+0430, U+05D0 and U+0621. */
static const char greek_sounds[] =
    "a e i i y a v g d e z i thi k l m n x o p r s s t y f chpso i y o y o ";
static const char cyrillic_sounds[] =
    "a b v g d e zhz i y k l m n o p r s t u f khtschshsh' y ' e yuya"
    "e e djg yedzi yij ljnjc k i u dz";
static const char hebrew_sounds[] = "a b g d h o z h t i khk l m m n n s a f p tstsk r sht ";
static const char arabic_sounds[] =
    "' a a u i i a b a t thj h khd dhr z s shs d t z a ghk k i i i - f q k l m n h u a i ";

SNAV_PRIVATE uint32_t capital_of(uint32_t code) {
    if ((code >= 'a' && code <= 'z') || (code >= 0x3B1 && code <= 0x3C9 && code != 0x3C2) ||
        (code >= 0x430 && code <= 0x44F))
        return code - 0x20;
    return code >= 0x450 && code <= 0x45F ? code - 0x50 : code;
}

static spelling spell_by_sound(uint32_t code) {
    static const uint8_t greek_with_tonos[10] = {0xAC, 0, 0xAD, 0xAE, 0xAF, 0, 0xCC, 0, 0xCD, 0xCE};
    uint32_t small = code;
    if (code >= 0x386 && code <= 0x38F)
        small = 0x300u + greek_with_tonos[code - 0x386];
    else if ((code >= 0x391 && code <= 0x3AB) || (code >= 0x410 && code <= 0x42F))
        small += 0x20;
    else if (code >= 0x400 && code <= 0x40F)
        small += 0x50;
    const char *sound = small >= 0x3AC && small <= 0x3CE   ? greek_sounds + 2 * (small - 0x3AC)
                        : small >= 0x430 && small <= 0x45F ? cyrillic_sounds + 2 * (small - 0x430)
                        : code >= 0x5D0 && code <= 0x5EA   ? hebrew_sounds + 2 * (code - 0x5D0)
                        : code >= 0x621 && code <= 0x64A   ? arabic_sounds + 2 * (code - 0x621)
                                                           : "? ";
    const uint8_t first = (uint8_t)sound[0], second = (uint8_t)(sound[1] == ' ' ? 0 : sound[1]);
    return (spelling){{small == code ? first : (uint8_t)capital_of(first), second}, NO_ACCENT};
}

SNAV_PRIVATE bool is_spelt_by_sound(uint32_t code) {
    return code >= 0x386 && spell_by_sound(code).letters[0] != '?';
}

/* Accents and vowel points that stand alone, joiners, marks of direction and of variants. */
static bool is_left_out(uint32_t code) {
    return code == 0xAD || code - 0x300 < 0x70 || code - 0x591 < 0x2D || code - 0x64B < 0x15 ||
           code - 0x200B < 5 || code - 0x202A < 5 || code - 0x2060 < 10 || code - 0xFE00 < 16;
}

SNAV_PRIVATE spelling spell(uint32_t code) {
    spelling result = {{(uint8_t)code, 0}, NO_ACCENT};
    if (code >= ' ' && code <= '~')
        return result;
    if (code >= 0x218 && code <= 0x21B) /* Romanian commas, as cedillas */
        code = code < 0x21A ? code - 0x218 + 0x15E : code - 0x21A + 0x162;
    if (code < ' ' || code == 0xA0)
        result.letters[0] = ' ';
    else if (is_left_out(code))
        result.letters[0] = 0;
    else if (code - 0x660 < 10 || code - 0x6F0 < 10)
        result.letters[0] = (uint8_t)('0' + (code & 15));
    else if (code == ELLIPSIS)
        result.letters[0] = LETTER_ELLIPSIS;
    else if (code == CLIMB)
        result.letters[0] = LETTER_CLIMB;
    else if (code == 0xDF)
        result.letters[0] = LETTER_SHARP_S;
    else if (code == 0xAA || code == 0xBA)
        result.letters[0] = code == 0xAA ? 'a' : 'o';
    else if (code >= 0x2010 && code <= 0x201F)
        result.letters[0] = code < 0x2018 ? '-' : code < 0x201C ? '\'' : '"';
    else if (code >= 0xC0 && code <= 0x17F) {
        result.letters[0] = (uint8_t)latin_letters[code - 0xC0];
        result.accent = (uint8_t)(latin_accents[code - 0xC0] - '0');
        if (result.letters[0] == 'i' && result.accent != CEDILLA)
            result.letters[0] = LETTER_DOTLESS_I;
        if ((code | 0x20) == 0xE6 || (code | 1) == 0x153)
            result.letters[1] = 'e';
    } else
        result = spell_by_sound(code);
    return result;
}
