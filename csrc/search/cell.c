#include "cell.h"

#include <string.h>

#include "../image/stream.h"
#include "relax.h"
#include "settled.h"

#define CELL_COUNT_GROUP 4

/* A cell that the query has touched. */
typedef struct touched_cell {
    uint32_t cell;
    uint32_t open;       /* a bit for each side */
    uint32_t first_page; /* of those with vertices on `inf` roads, once it is open */
    uint32_t page_count;
} touched_cell;

static touched_cell *touched_cells(const snav *engine) {
    return (touched_cell *)engine->regions[SNAV_CELLS].start;
}

static bool in_open_cell(const snav *engine, uint32_t side, uint32_t vertex) {
    const touched_cell *cells = touched_cells(engine);
    for (uint32_t i = engine->stats.cells_touched; i--;)
        if (snav_page_of(engine, vertex) - cells[i].first_page < cells[i].page_count)
            return cells[i].open >> side & 1;
    return false;
}

static uint32_t filter_bit(uint32_t vertex) {
    return vertex * 0x9E3779B1u >> 24;
}

void snav_cell_relax_into_open(snav *engine, uint32_t side, const snav_label *label) {
    uint32_t bit = filter_bit(label->vertex);
    if (!(engine->sides[side].by_open_cell[bit >> 3] >> (bit & 7) & 1))
        return;
    const snav_page *page = snav_vertex_page(engine, label->vertex);
    uint32_t record = page ? snav_first_record(engine, page, label->vertex) : SNAV_NO_RECORD;
    while (page && record != SNAV_NO_RECORD) {
        snav_edge edge;
        record = snav_unbounded_read(engine, page, label->vertex, record, &edge);
        if (edge.ways >> side & 1 && in_open_cell(engine, side, edge.other)) {
            snav_relax(engine, side, label, &edge, SNAV_LINK_FLOODED + SNAV_LINK_HOP);
            page = snav_vertex_page(engine, label->vertex);
        }
    }
}

/* A cell may open late, so it is seeded from the boundary vertices that are already settled. They
 * count as saturated: one that was not has offered the same roads a better budget already. */
static void open_cell(snav *engine, uint32_t side, touched_cell *cell) {
    const snav_parameters *map = &engine->map;
    snav_stream stream;
    snav_stream_open_item(engine, &stream, SNAV_SECTION_CELLS, cell->cell, map->cell_address_bits);
    cell->open |= 1u << side;
    cell->first_page = snav_read(engine, &stream, map->page_bits);
    cell->page_count = snav_read_number(engine, &stream, CELL_COUNT_GROUP);
    uint32_t count = snav_read_number(engine, &stream, CELL_COUNT_GROUP);
    if (count > 1u << map->boundary_vertex_bits)
        snav_corrupt(engine);
    snav_label label;
    memset(&label, 0, sizeof label);
    while (count-- && !engine->fault) {
        label.vertex = snav_read(engine, &stream, map->boundary_vertex_bits);
        uint32_t bit = filter_bit(label.vertex);
        engine->sides[side].by_open_cell[bit >> 3] |= (uint8_t)(1u << (bit & 7));
        const snav_milestone *milestone = snav_milestone_find(engine, side, label.vertex);
        if (milestone && milestone->settled) {
            label.cost = milestone->cost;
            snav_cell_relax_into_open(engine, side, &label);
        }
    }
}

bool snav_cell_enter_another(snav *engine, uint32_t side, const snav_page *page) {
    uint32_t number = page->cell >> 1;
    engine->sides[side].entered_cell = page->cell + 1;
    bool must_be_open = page->cell & 1 && engine->sides[side].unsaturated;
    uint32_t i = engine->stats.cells_touched;
    while (i && touched_cells(engine)[i - 1].cell != number)
        i--;
    touched_cell *cell;
    if (i) {
        cell = &touched_cells(engine)[i - 1];
    } else {
        cell = snav_append(engine, SNAV_CELLS, sizeof *cell);
        if (!cell)
            return true;
        memset(cell, 0, sizeof *cell);
        cell->cell = number;
        engine->stats.cells_touched++;
    }
    if (!must_be_open || cell->open >> side & 1)
        return false;
    open_cell(engine, side, cell);
    return true;
}
