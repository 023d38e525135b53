#include "browse.h"

#include <stdlib.h>
#include <string.h>

#define CALLS_A_UNIT 200000
/* A forged section may hold much, so long as it is given bit by bit. */
#define MOST_CALLS 600

static int named(int status) {
    REQUIRE(status >= SNAV_NOT_IN_IMAGE && status <= SNAV_END);
    return status;
}

#define BOUNDED(call) (rig_allow(CALLS_A_UNIT), named(call))

static bool goes_on(int status) {
    return status == SNAV_OK || status == SNAV_BUSY;
}

static snav_box box_round(snav_position spot) {
    int32_t half = 1 << rig_below(rig_below(4) ? 14 : 28);
    snav_box box = {spot, spot};
    if (!rig_on_earth(spot))
        return box;
    box.south_west.lat = spot.lat - half < -90000000 ? -90000000 : spot.lat - half;
    box.north_east.lat = spot.lat + half > 90000000 ? 90000000 : spot.lat + half;
    box.south_west.lon += spot.lon - half < -180000000 ? 360000000 - half : -half;
    box.north_east.lon += spot.lon + half > 180000000 ? half - 360000000 : half;
    return box;
}

static void check_name(snav *engine, uint32_t name) {
    char text[SNAV_NAME_BYTES];
    rig_allow(CALLS_A_UNIT);
    REQUIRE(snav_name(engine, name, text, sizeof text) != SNAV_BAD_CALL);
}

static void view_roads(snav *engine, snav_position spot) {
    snav_view view;
    snav_piece piece;
    snav_box box = box_round(spot);
    int status = BOUNDED(snav_view_roads(engine, &view, &box, 1u << rig_below(16)));
    for (uint32_t left = MOST_CALLS; goes_on(status) && left--;) {
        status = BOUNDED(snav_next_road(engine, &view, &piece));
        if (status == SNAV_OK) {
            REQUIRE(rig_on_earth(piece.from) && rig_on_earth(piece.to) && piece.road_class < 16);
            if (!rig_below(8))
                check_name(engine, piece.name);
        }
    }
    if (!goes_on(status))
        REQUIRE(BOUNDED(snav_next_road(engine, &view, &piece)) ==
                (status == SNAV_END ? SNAV_END : SNAV_BAD_CALL));
}

/* Views are given up half-way, and the struct serves the next. */
static void view_route(snav *engine, snav_position spot) {
    snav_route_view view = {0};
    snav_piece piece;
    for (uint32_t frames = 3; frames--;) {
        snav_box box = box_round(spot);
        int status = BOUNDED(snav_view_route(engine, &view, &box));
        for (uint32_t left = rig_below(MOST_CALLS); goes_on(status) && left--;) {
            status = BOUNDED(snav_next_of_route(engine, &view, &piece));
            REQUIRE(status != SNAV_OK || (rig_on_earth(piece.from) && rig_on_earth(piece.to)));
        }
    }
}

/* Part of one of the image's names, now and then with a byte that does not belong. */
static char *typed(snav *engine, uint32_t most) {
    char name[SNAV_NAME_BYTES + 1] = {0};
    rig_allow(CALLS_A_UNIT);
    int length = snav_name(engine, rig_below(1u << rig_below(9)), name, SNAV_NAME_BYTES);
    if (!rig_below(32))
        for (length = 0; length < SNAV_NAME_BYTES; length++)
            name[length] = "a1 \xC3\x9F\xFF"[rig_below(6)];
    const char *start = strchr(name, ' ');
    start = start && rig_below(2) ? start + 1 : name;
    char *text = strndup(start, most);
    if (*text && !rig_below(8))
        text[rig_below((uint32_t)strlen(text))] = (char)rig_below(256);
    return text;
}

/* A few such texts, with what people put round a name. */
static char *typed_address(snav *engine) {
    static const char *const words[] = {
        "",       "",   "2",  "4a",  "14", "26", "1234/56", "58",       "5 к2", "No.", "218-05",
        "32 bis", "Rd", "St", "5th", "de", "ue", "P.za",    "NP20 1AA", "الة",  "路"};
    static const char *const separators[] = {" ", " ", " ", ", ", "", "-"};
    char address[8 * SNAV_NAME_BYTES] = "";
    for (uint32_t left = 1 + rig_below(3); left--;) {
        char *text = typed(engine, SNAV_NAME_BYTES - 1);
        const char *word = words[rig_below(sizeof words / sizeof *words)];
        bool is_first = rig_below(2);
        strcat(strcat(address, is_first ? word : text), separators[rig_below(6)]);
        strcat(strcat(address, is_first ? text : word), left ? separators[rig_below(6)] : "");
        free(text);
    }
    return strndup(address, SNAV_NAME_BYTES - 1);
}

/* Returns the houses of one of the results, or 0. */
static uint32_t list_results(snav *engine, snav_search *search, int status, bool is_by_distance) {
    snav_result result;
    char number[SNAV_NUMBER_BYTES];
    uint32_t nearest = 0, houses = 0;
    for (uint32_t left = 4 * MOST_CALLS; goes_on(status) && left--;) {
        status = BOUNDED(snav_next_result(engine, search, &result));
        if (status != SNAV_OK)
            continue;
        REQUIRE(rig_on_earth(result.position) && result.kind);
        REQUIRE(result.number_fit <= SNAV_STREET_ONLY);
        REQUIRE(!is_by_distance || result.distance_dm >= nearest);
        nearest = result.distance_dm;
        houses = result.houses ? result.houses : houses;
        check_name(engine, rig_below(2) ? result.name : result.town);
        int length = snav_house_number(engine, search, number);
        REQUIRE(length < 0 || (size_t)length == strlen(number));
    }
    if (status < 0)
        REQUIRE(BOUNDED(snav_next_result(engine, search, &result)) == SNAV_BAD_CALL);
    return houses;
}

static void search_by_name(snav *engine, snav_position spot) {
    snav_search search;
    uint32_t letter;
    uint32_t most = rig_below(3) ? rig_below(8) : SNAV_NAME_BYTES - rig_below(2);
    char *text = rig_below(2) ? typed(engine, most) : typed_address(engine);
    uint32_t kind = rig_below(3) ? SNAV_ANY_KIND : rig_below(17);
    uint32_t flags = (rig_below(4) ? 0 : SNAV_WHOLE_NAME) | (rig_below(2) ? SNAV_BEST_FIRST : 0);
    int status = BOUNDED(snav_find(engine, &search, text, kind, flags, &spot));
    bool is_by_distance = !*text;
    free(text);
    if (!rig_below(3))
        for (uint32_t left = rig_below(MOST_CALLS); goes_on(status) && left--;)
            status = BOUNDED(snav_next_letter(engine, &search, &letter));
    uint32_t houses = list_results(engine, &search, status, is_by_distance);
    BOUNDED(snav_next_letter(engine, &search, &letter));
    houses = rig_below(8) ? houses : rig_below(500);
    list_results(engine, &search, BOUNDED(snav_list_houses(engine, &search, houses, &spot)), false);
}

static void read_the_rest(snav *engine) {
    snav_box box;
    if (BOUNDED(snav_map_box(engine, &box)) == SNAV_OK)
        REQUIRE(rig_on_earth(box.south_west) && rig_on_earth(box.north_east));
    int name = snav_kind_name(engine, rig_below(14));
    if (name > 0)
        check_name(engine, (uint32_t)name);
    uint32_t size = rig_below(300);
    void *bytes = malloc(size);
    BOUNDED(snav_read_section(engine, rig_below(2) ? "FIND" : "NONE", (1u << rig_below(32)) - 1,
                              bytes, size));
    free(bytes);
}

void browse(snav *engine, snav_position spot) {
    snav_search search;
    uint32_t cost;
    rig_allow(CALLS_A_UNIT);
    int query_status = snav_cost(engine, &cost);
    switch (rig_below(8)) {
    case 0:
    case 1:
        view_roads(engine, spot);
        break;
    case 2:
        view_route(engine, spot);
        break;
    case 3:
        list_results(engine, &search,
                     BOUNDED(snav_locate(engine, &search, &spot, rig_below(1u << rig_below(18)))),
                     true);
        read_the_rest(engine);
        break;
    default:
        search_by_name(engine, spot);
    }
    REQUIRE(snav_cost(engine, &cost) == query_status);
}
