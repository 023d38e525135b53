#include "pinpoint.h"

#include "../engine/geometry.h"

/* A house that is further from its street's roads faces a part that the graph lacks. */
#define MOST_HOUSE_SHIFT (10 * SNAV_UNITS_PER_METRE)
/* A place between two houses is on a straight line, which a bend leaves. */
#define MOST_GUESS_SHIFT (150 * SNAV_UNITS_PER_METRE)

void snav_pinpoint_begin(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    const snav_entry *entry = &seeker->entry;
    seeker->aim = seeker->near;
    seeker->position = entry->box.south_west;
    seeker->distance = SNAV_NOWHERE;
    if (snav_has_house_position(seeker)) {
        seeker->aim = seeker->position = seeker->house.position;
        seeker->distance = seeker->house.fit == SNAV_AT_HOUSE ? MOST_HOUSE_SHIFT : MOST_GUESS_SHIFT;
    }
    seeker->sweep.box = entry->box;
    snav_sweep_graph(engine, &seeker->sweep);
    seeker->sweep.leaf = ranking->nearest_page_distance = SNAV_NOWHERE;
    ranking->page_turn = entry->page_count < 2;
    ranking->nearest_page = entry->first_page;
    seeker->stage = SNAV_MEASURING_STREET;
}

/* Goes through a street's pages to find the one whose box is nearest, sweeps that, and goes through
 * them again for any other that may come nearer. */
SNAV_OUTLINE bool snav_pinpoint_step(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    const snav_entry *entry = &seeker->entry;
    uint32_t count = entry->page_count;
    if (snav_seeker_sweep(engine, seeker))
        return true;
    uint32_t turn = ranking->page_turn++;
    uint32_t page = ranking->nearest_page;
    if (turn > 2 * count) {
        if (!count || seeker->distance != SNAV_NOWHERE)
            seeker->distance = snav_distance(&seeker->near, &seeker->position);
        return false;
    }
    if (turn != count) {
        snav_box box;
        page = snav_entry_page(engine, entry, turn < count ? turn : turn - count - 1);
        if (turn > count && page == ranking->nearest_page)
            return true;
        snav_tree_box(engine, &seeker->sweep.tree, 0, page, &box);
        uint32_t distance = snav_box_distance(&box, &seeker->aim);
        if (turn < count && distance < ranking->nearest_page_distance) {
            ranking->nearest_page = page;
            ranking->nearest_page_distance = distance;
        }
        if (turn < count || distance >= seeker->distance)
            return true;
    }
    snav_sweep_page(engine, &seeker->sweep, page, entry->name);
    return true;
}
