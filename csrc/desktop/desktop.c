#include "desktop.h"

#include <string.h>

#include "../image/ids.h"
#include "../image/road.h"
#include "../route/unroll.h"
#include "../search/anchor.h"
#include "../search/boundary.h"
#include "../search/hierarchy.h"
#include "../search/settled.h"

int desktop_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    desktop_storage *storage = context;
    if (storage->offsets && storage->reads < storage->offset_room)
        storage->offsets[storage->reads] = offset;
    storage->reads++;
    if ((storage->failing_read && storage->reads == storage->failing_read) ||
        offset > storage->size || size > storage->size - offset)
        return -1;
    if (storage->read)
        return storage->read(storage->context, offset, buffer, size);
    memcpy(buffer, storage->bytes + offset, size);
    return 0;
}

int desktop_next_points(snav *engine, snav_point *points, snav_climb *climbs, uint32_t room,
                        uint32_t *count) {
    int status = SNAV_OK;
    for (*count = 0; *count < room; ++*count) {
        status = snav_next(engine, &points[*count]);
        if (status != SNAV_OK)
            break;
        if (climbs)
            snav_get_climb(engine, &climbs[*count]);
    }
    return status;
}

/* Steps through the vertices of the first `page_count` pages, from SNAV_NOWHERE. */
static bool next_vertex(snav *engine, uint32_t page_count, uint32_t *vertex) {
    if (*vertex == SNAV_NOWHERE)
        snav_check_pages(engine, 0, 0);
    for (++*vertex; snav_page_of(engine, *vertex) < page_count;) {
        const snav_page *page = snav_graph_page(engine, snav_page_of(engine, *vertex));
        if (!page)
            break;
        if (snav_slot_of(engine, *vertex) < page->vertex_count)
            return true;
        *vertex = (snav_page_of(engine, *vertex) + 1) << engine->map.slot_bits;
    }
    return false;
}

static uint32_t graph_pages(const snav *engine) {
    return engine->sections[SNAV_SECTION_GRAPH].page_count;
}

static int64_t count_or_fault(const snav *engine, int64_t count) {
    return engine->fault ? engine->fault : count;
}

static void describe_vertex(snav *engine, uint32_t vertex, desktop_vertex *row) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    snav_boundary_edges edges;
    snav_position position;
    if (!page)
        return;
    row->handle = vertex;
    row->cell = snav_is_boundary(engine, vertex) ? -1 : (int32_t)(page->cell >> 1);
    for (uint32_t i = 0; i < 3; i++)
        row->s_reach[i] = snav_s_reach(engine, page, vertex, i);
    row->id = snav_vertex_id(engine, vertex);
    snav_vertex_position(engine, vertex, &position);
    row->lat = position.lat;
    row->lon = position.lon;
    bool has_reach = row->cell < 0 && snav_boundary_open(engine, SNAV_FORWARD, vertex, &edges);
    row->reach = has_reach ? edges.reach : 0;
    row->node = row->cell < 0 && engine->hierarchy ? snav_node_of(engine, vertex) : 0;
}

int64_t desktop_list_vertices(snav *engine, desktop_vertex *rows, int64_t room) {
    int64_t count = 0;
    for (uint32_t vertex = SNAV_NOWHERE; next_vertex(engine, graph_pages(engine), &vertex); count++)
        if (count < room)
            describe_vertex(engine, vertex, &rows[count]);
    return count_or_fault(engine, count);
}

static desktop_edge edge_row(uint32_t side, uint32_t vertex, uint32_t other, uint32_t weight,
                             uint32_t level) {
    return (desktop_edge){side ? other : vertex, side ? vertex : other, weight, level};
}

int64_t desktop_list_edges(snav *engine, uint32_t side, desktop_edge *rows, int64_t room) {
    int64_t count = 0;
    for (uint32_t vertex = SNAV_NOWHERE; next_vertex(engine, graph_pages(engine), &vertex);) {
        snav_edge edge;
        for (uint32_t ordinal = 0; snav_edge_at(engine, vertex, ordinal, &edge); ordinal++) {
            /* A loop has one record at its vertex, for however many ways it runs. */
            uint32_t edges = edge.other == vertex ? (edge.ways + 1u) / 2 : edge.ways >> side & 1;
            for (; edges--; count++)
                if (count < room)
                    rows[count] = edge_row(side, vertex, edge.other, edge.weight, edge.level);
        }
    }
    return count_or_fault(engine, count);
}

int64_t desktop_list_boundary_edges(snav *engine, uint32_t side, desktop_edge *rows, int64_t room) {
    int64_t count = 0;
    snav_boundary_edges edges;
    for (uint32_t vertex = SNAV_NOWHERE; next_vertex(engine, engine->map.boundary_pages, &vertex) &&
                                         snav_boundary_open(engine, side, vertex, &edges);)
        for (; snav_boundary_next(engine, &edges); count++)
            if (count < room)
                rows[count] = edge_row(side, vertex, edges.other, edges.weight, SNAV_UNBOUNDED);
    return count_or_fault(engine, count);
}

int64_t desktop_list_shortcuts(snav *engine, uint32_t side, desktop_edge *rows, int64_t room) {
    int64_t count = 0;
    snav_shortcuts shortcuts;
    for (uint32_t vertex = SNAV_NOWHERE;
         engine->hierarchy && next_vertex(engine, engine->map.boundary_pages, &vertex);) {
        snav_shortcuts_open(engine, snav_node_of(engine, vertex), &shortcuts);
        for (uint32_t left = snav_shortcuts_seek(engine, &shortcuts, side);
             left-- && snav_shortcuts_next(engine, &shortcuts); count++)
            if (count < room)
                rows[count] =
                    edge_row(side, vertex, shortcuts.node, shortcuts.weight, SNAV_UNBOUNDED);
    }
    return count_or_fault(engine, count);
}

int desktop_check_shortcuts(snav *engine, uint32_t side, const desktop_edge *rows, int64_t count) {
    snav_check_pages(engine, 0, 0);
    for (const desktop_edge *row = rows; count-- && !engine->fault; row++) {
        snav_walk walk = {.vertex = row->tail};
        snav_hop hop;
        uint32_t ends[2] = {snav_node_of(engine, row->tail), snav_node_of(engine, row->head)};
        snav_shortcut_path(engine, side, ends[side], ends[!side], &walk);
        engine->best = row->weight;
        while (walk.cost < row->weight && snav_boundary_path(engine, &walk, SNAV_NOWHERE))
            while (walk.crossing_end != SNAV_NOWHERE && snav_walk_next(engine, &walk, &hop))
                continue;
        if (walk.vertex != row->head)
            snav_corrupt(engine);
    }
    return engine->fault;
}

static void describe_road(snav *engine, snav_road_list *list, desktop_road_point *rows) {
    snav_road road;
    snav_style style;
    snav_road_list_label(engine, list, &road);
    snav_road_list_shape(engine, list, false, &road);
    snav_style_read(engine, road.style, &style);
    for (uint32_t i = 0; i < list->bends + 2; i++) {
        rows[i] = (desktop_road_point){road.at.lat,      road.at.lon,       list->tail,
                                       list->edge.other, list->edge.weight, road.name,
                                       list->edge.level, list->edge.ways,   (uint8_t)style.flags,
                                       i == 0,           list->edge.record, style.road_class};
        snav_road_advance(engine, &road);
    }
}

/* Returns `count` plus the page's rows. */
static int64_t add_roads(snav *engine, uint32_t page, uint32_t least_level,
                         desktop_road_point *rows, int64_t count, int64_t room) {
    snav_road_list list;
    snav_road_list_open(engine, &list, page);
    while (snav_road_list_next(engine, &list)) {
        if (list.edge.level < least_level)
            continue;
        if (count + list.bends + 2 <= room)
            describe_road(engine, &list, rows + count);
        count += list.bends + 2;
    }
    return count;
}

int64_t desktop_list_roads(snav *engine, desktop_road_point *rows, int64_t room) {
    int64_t count = 0;
    snav_check_pages(engine, 0, 0);
    for (uint32_t page = 0; page < graph_pages(engine) && !engine->fault; page++)
        count = add_roads(engine, page, 0, rows, count, room);
    return count_or_fault(engine, count);
}

int64_t desktop_list_pages(snav *engine, desktop_page *rows, int64_t room) {
    snav_check_pages(engine, 0, 0);
    for (uint32_t number = 0; number < graph_pages(engine) && number < room; number++) {
        snav_position position;
        snav_vertex_position(engine, number << engine->map.slot_bits, &position);
        const snav_page *page = snav_graph_page(engine, number);
        if (!page)
            break;
        int32_t cell = number < engine->map.boundary_pages ? -1 : (int32_t)(page->cell >> 1);
        rows[number] = (desktop_page){position.lat, position.lon, cell, cell < 0 || page->cell & 1};
    }
    return count_or_fault(engine, graph_pages(engine));
}

int64_t desktop_list_page_vertices(snav *engine, const uint32_t *pages, int64_t page_count,
                                   desktop_vertex *rows, int64_t room) {
    int64_t count = 0;
    snav_check_pages(engine, 0, 0);
    for (int64_t i = 0; i < page_count; i++) {
        const snav_page *page = snav_graph_page(engine, pages[i]);
        for (uint32_t slot = 0, slots = page ? page->vertex_count : 0; slot < slots;
             slot++, count++)
            if (count < room)
                describe_vertex(engine, pages[i] << engine->map.slot_bits | slot, &rows[count]);
    }
    return count_or_fault(engine, count);
}

int64_t desktop_list_page_roads(snav *engine, const uint32_t *pages, int64_t page_count,
                                uint32_t least_level, desktop_road_point *rows, int64_t room) {
    int64_t count = 0;
    snav_check_pages(engine, 0, 0);
    for (int64_t i = 0; i < page_count && !engine->fault; i++)
        count = add_roads(engine, pages[i], least_level, rows, count, room);
    return count_or_fault(engine, count);
}

int desktop_check_paths(snav *engine) {
    snav_boundary_edges edges;
    for (uint32_t vertex = SNAV_NOWHERE;
         next_vertex(engine, engine->map.boundary_pages, &vertex) &&
         snav_boundary_open(engine, SNAV_FORWARD, vertex, &edges);) {
        while (snav_boundary_next(engine, &edges)) {
            snav_walk walk = {.vertex = vertex};
            snav_hop hop;
            engine->best = edges.weight;
            snav_boundary_path(engine, &walk, edges.other);
            while (walk.crossing_end != SNAV_NOWHERE && snav_walk_next(engine, &walk, &hop))
                continue;
            if (walk.cost != edges.weight)
                snav_corrupt(engine);
        }
    }
    return engine->fault;
}

void desktop_settled(const snav *engine, const uint32_t *handles, int64_t count, uint8_t *sides) {
    for (int64_t i = 0; i < count; i++) {
        sides[i] = 0;
        for (uint32_t side = 0; side < 2; side++) {
            const snav_milestone *milestone = snav_milestone_find(engine, side, handles[i]);
            if (milestone ? milestone->settled
                          : snav_mark_of(engine, side, handles[i]) > SNAV_QUEUED)
                sides[i] |= (uint8_t)(1u << side);
        }
    }
}

int64_t desktop_anchors(snav *engine, desktop_anchor *rows, int64_t room) {
    uint32_t count = engine->sides[SNAV_BACKWARD].anchor_end;
    int32_t query_fault = engine->fault;
    engine->fault = SNAV_OK;
    for (uint32_t i = 0; i < count && i < room; i++) {
        const snav_anchor *anchor = snav_anchor_at(engine, i);
        snav_edge edge = {anchor->vertex, 0, 0, 0, 0};
        if (anchor->record != SNAV_NO_RECORD)
            snav_anchor_edge(engine, anchor, &edge);
        rows[i] = (desktop_anchor){snav_vertex_id(engine, anchor->vertex),
                                   snav_vertex_id(engine, edge.other),
                                   i >= engine->sides[SNAV_FORWARD].anchor_end,
                                   edge.weight,
                                   anchor->offset,
                                   edge.level,
                                   edge.ways,
                                   snav_page_of(engine, anchor->vertex) << 8 | anchor->record};
    }
    int64_t result = count_or_fault(engine, count);
    engine->fault = query_fault;
    return result;
}

desktop_lead_in desktop_lead_in_of(const snav *engine) {
    const snav_lead_in *lead_in = &engine->ends.lead_in;
    return (desktop_lead_in){lead_in->is_used, lead_in->hops, lead_in->weight, lead_in->penalty};
}
