#include "solo.h"

#include "cell.h"
#include "climb.h"
#include "queue.h"
#include "scan.h"
#include "settled.h"

void snav_solo_begin(snav *engine, uint32_t side) {
    engine->side = side;
    engine->linked = SNAV_NOWHERE;
    snav_queues_clear(engine);
    snav_seed(engine, side);
}

SNAV_INLINE uint32_t least_cost(const snav *engine, uint32_t queue) {
    return engine->queued[queue] ? snav_queue_top(engine, queue)[SNAV_LABEL_COST] : SNAV_NOWHERE;
}

SNAV_OUTLINE static void flood(snav *engine, const snav_label *label) {
    snav_boundary_edges edges;
    if (snav_boundary_open(engine, engine->side, label->vertex, &edges))
        snav_scan_boundary(engine, engine->side, label, &edges);
}

bool snav_solo_step(snav *engine) {
    uint32_t leading = least_cost(engine, SNAV_LEADING);
    uint32_t lagging = least_cost(engine, SNAV_LAGGING);
    uint32_t queue = SNAV_LAGGING;
    if (leading != SNAV_NOWHERE) {
        const uint32_t *top = snav_queue_top(engine, SNAV_LEADING);
        if (leading >= engine->best && lagging >= engine->best && !engine->regions[SNAV_CLIMB].used)
            return false;
        if (leading <= lagging || !(top[SNAV_LABEL_KEY] & SNAV_KEY_BY_INF_ROAD)) {
            queue = SNAV_LEADING;
        } else if (engine->linked != top[SNAV_LABEL_VERTEX]) {
            uint32_t vertex = top[SNAV_LABEL_VERTEX];
            const snav_page *page = snav_vertex_page(engine, vertex);
            if (page && snav_top_level(engine, page, vertex, !engine->side) == SNAV_UNBOUNDED) {
                /* The lagging labels can reach it only if its cell is open. */
                engine->linked = vertex;
                snav_cell_enter(engine, engine->side, vertex);
                snav_queue_mend(engine);
                return true;
            }
            queue = SNAV_LEADING;
        }
    } else if (lagging == SNAV_NOWHERE) {
        return snav_climb_step(engine);
    }
    snav_label label;
    if (snav_scan(engine, engine->side, queue, &label)) {
        /* Whatever the flood reached is found from where it began. */
        if (!snav_is_flooded(label.link))
            snav_climb_from(engine, &label);
        if (leading != SNAV_NOWHERE)
            flood(engine, &label);
    }
    snav_queue_mend(engine);
    return true;
}
