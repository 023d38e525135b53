/* Codes the graph's pages, as docs/format.md describes them. */
#include "pages.h"
#include "private/extent.h"

typedef struct {
    const int32_t *vertices;
    uint32_t first_handle;
    uint32_t early_ghosts; /* those before the near ones */
    page_extent extent;
    int32_t records[PAGE_MAX_COUNT]; /* the segment end at each one's tail */
    uint32_t ghosts[PAGE_MAX_COUNT]; /* ascending */
} page_content;

static void add_ghost(page_content *page, uint32_t handle) {
    uint32_t at = 0;
    while (at < page->extent.ghosts && page->ghosts[at] < handle)
        at++;
    if (at < page->extent.ghosts && page->ghosts[at] == handle)
        return;
    for (uint32_t i = page->extent.ghosts++; i > at; i--)
        page->ghosts[i] = page->ghosts[i - 1];
    page->ghosts[at] = handle;
}

static bool is_local(const page_content *page, uint32_t handle) {
    return handle - page->first_handle < page->extent.vertices;
}

/* A road within the page is stored with its earlier vertex. */
static void collect(const pages_graph *graph, const pages_format *format,
                    const pages_layout *layout, int32_t number, page_content *page) {
    int32_t count = layout->first_vertex[number + 1] - layout->first_vertex[number];
    page->vertices = layout->order + layout->first_vertex[number];
    page->first_handle = (uint32_t)number << format->slot_bits;
    page->extent = (page_extent){0};
    for (int32_t slot = 0; slot < count; slot++)
        extend_page(&page->extent, graph, page->vertices[slot]);
    for (int32_t slot = 0; slot < count; slot++) {
        int32_t vertex = page->vertices[slot];
        for (int32_t i = graph->first_end[vertex]; i < graph->first_end[vertex + 1]; i++) {
            uint32_t other = layout->handle[far_vertex(graph, graph->incident[i])];
            if (!is_local(page, other))
                add_ghost(page, other);
            if (!is_local(page, other) || other >= layout->handle[vertex])
                page->records[page->extent.records++] = graph->incident[i];
        }
    }
    page->early_ghosts = 0;
    for (uint32_t i = 0; i < page->extent.ghosts; i++) {
        uint32_t home = page->ghosts[i] >> format->slot_bits;
        if (is_near(format, (uint32_t)number, home))
            page->extent.near_ghosts++;
        else
            page->early_ghosts += home < (uint32_t)number;
    }
}

void pages_number_records(const pages_graph *graph, const pages_format *format,
                          const pages_layout *layout, uint8_t *record, int32_t *owned,
                          int32_t *first_owned) {
    int32_t count = 0;
    for (int32_t number = 0; number < layout->page_count; number++) {
        page_content page;
        collect(graph, format, layout, number, &page);
        first_owned[number] = count;
        for (uint32_t i = 0; i < page.extent.records; i++) {
            int32_t end = page.records[i];
            uint32_t other = layout->handle[far_vertex(graph, end)];
            record[end] = (uint8_t)i;
            if (is_local(&page, other))
                record[end ^ 1] = (uint8_t)i;
            if (other >> format->slot_bits <= (uint32_t)number)
                owned[count++] = end;
        }
    }
    first_owned[layout->page_count] = count;
}

typedef struct {
    uint32_t *words;
    uint32_t at;
} page_writer;

static void put(page_writer *writer, uint32_t value, uint32_t width) {
    put_field(writer->words, writer->at, value);
    writer->at += width;
}

static void put_header(page_writer *writer, const pages_graph *graph, const pages_format *format,
                       const page_content *page, int32_t first_index) {
    const page_extent *extent = &page->extent;
    int32_t first = page->vertices[0]; /* if any vertex is on top, this one is */
    put(writer, extent->vertices, page_count_bits(format));
    put(writer, extent->records, page_count_bits(format));
    put(writer, extent->ghosts, page_count_bits(format));
    put(writer, page->early_ghosts, bit_width(extent->ghosts));
    put(writer, extent->near_ghosts, bit_width(extent->ghosts));
    put(writer, bit_width(extent->east - extent->west), 5);
    put(writer, bit_width(extent->north - extent->south), 5);
    put(writer, bit_width(extent->weights), 5);
    put(writer, bit_width(extent->levels), 2);
    if (graph->s_reach)
        put(writer, bit_width(extent->s_reaches), 5);
    put(writer, (uint32_t)first_index, format->index_bits);
    put(writer, extent->boundary ? 0 : 2 * (uint32_t)graph->cell[first] + graph->on_top[first],
        format->cell_bits);
    put(writer, extent->west, format->x_bits);
    put(writer, extent->south, format->y_bits);
    for (uint32_t slot = 0, i = 0; slot < extent->vertices; slot++) {
        for (; i < extent->records && graph->ends[page->records[i]] == page->vertices[slot]; i++)
            put(writer, 1, 1);
        put(writer, 0, 1);
    }
}

static void put_vertices(page_writer *writer, const pages_graph *graph, const pages_format *format,
                         const page_content *page, const uint32_t *addresses) {
    const page_extent *extent = &page->extent;
    for (uint32_t slot = 0; slot < extent->vertices; slot++) {
        int32_t vertex = page->vertices[slot];
        put(writer, graph->x[vertex] - extent->west, bit_width(extent->east - extent->west));
        put(writer, graph->y[vertex] - extent->south, bit_width(extent->north - extent->south));
        for (int32_t i = 0; graph->s_reach && i < 3; i++)
            put(writer, graph->s_reach[3 * (int64_t)vertex + i], bit_width(extent->s_reaches));
        if (addresses)
            put(writer, addresses[slot], format->boundary_address_bits);
    }
}

static void put_ghosts(page_writer *writer, const pages_format *format, const page_content *page) {
    uint32_t number = page->first_handle >> format->slot_bits;
    for (uint32_t i = 0; i < page->extent.ghosts; i++) {
        uint32_t home = page->ghosts[i] >> format->slot_bits;
        put(writer, page->ghosts[i] - (home << format->slot_bits), format->slot_bits);
        if (is_near(format, number, home))
            put(writer, near_code(format, number, home), format->near_bits);
        else
            put(writer, home, format->page_bits);
    }
}

static uint32_t head_of(const page_content *page, uint32_t handle) {
    if (is_local(page, handle))
        return handle - page->first_handle;
    uint32_t ghost = 0;
    while (page->ghosts[ghost] != handle)
        ghost++;
    return page->extent.vertices + ghost;
}

static void put_records(page_writer *writer, const pages_graph *graph, const pages_layout *layout,
                        const page_content *page) {
    const page_extent *extent = &page->extent;
    for (uint32_t i = 0; i < extent->records; i++) {
        int32_t end = page->records[i], segment = end >> 1;
        put(writer, graph->two_way[segment] ? 3 : 1u << (end & 1), 2);
        put(writer, graph->level[segment], bit_width(extent->levels));
        put(writer, head_of(page, layout->handle[far_vertex(graph, end)]), page_head_bits(extent));
        put(writer, (uint32_t)graph->weight[segment] - 1, bit_width(extent->weights));
    }
}

int32_t pages_encode(const pages_graph *graph, const pages_format *format,
                     const pages_layout *layout, const uint32_t *boundary_address,
                     uint32_t *payloads) {
    for (int32_t number = 0; number < layout->page_count; number++) {
        page_content page;
        page_writer writer = {payloads + (uint64_t)number * (format->payload_bits >> 5), 0};
        int32_t first_index = layout->first_vertex[number];
        collect(graph, format, layout, number, &page);
        if (!page_fits(&page.extent, graph, format))
            return -1;
        put_header(&writer, graph, format, &page, first_index);
        put_vertices(&writer, graph, format, &page,
                     page.extent.boundary ? boundary_address + first_index : 0);
        put_ghosts(&writer, format, &page);
        put_records(&writer, graph, layout, &page);
    }
    return 0;
}
