/* Reads any part of a file quickly, in fixed memory, however many pieces the file is in. */
#include "fat_parts.h"

static uint32_t end_of(const fat_piece *piece) {
    return piece->index + piece->count;
}

/* When the list is full, this forgets the piece whose loss leaves the shortest walk. */
static void add_piece(fat_file *file, uint32_t index, uint32_t cluster) {
    fat_piece *pieces = file->pieces;
    if (file->piece_count == FAT_PIECES) {
        uint32_t lost = 1, shortest = UINT32_MAX;
        for (uint32_t i = 1; i < FAT_PIECES; i++) {
            const uint32_t next = i + 1 < FAT_PIECES ? pieces[i + 1].index : index;
            if (next - end_of(&pieces[i - 1]) < shortest) {
                shortest = next - end_of(&pieces[i - 1]);
                lost = i;
            }
        }
        for (file->piece_count--; lost < file->piece_count; lost++)
            pieces[lost] = pieces[lost + 1];
    }
    const fat_piece piece = {index, cluster, 1};
    pieces[file->piece_count++] = piece;
}

static int trace_chain(fat_file *file, uint32_t count) {
    fat_walk walk = {.cluster = file->pieces[0].cluster};
    int status = FAT_OK;
    /* A chain may be longer than its file. Going on so far finds any loop in the file's part. */
    while (walk.steps < 3 * count && (status = fat_step(file->volume, &walk)) == FAT_OK) {
        fat_piece *last = &file->pieces[file->piece_count - 1];
        if (walk.steps >= count)
            continue;
        if (walk.cluster == last->cluster + last->count)
            last->count++;
        else
            add_piece(file, walk.steps, walk.cluster);
    }
    return status < 0 ? status : walk.steps + 1 < count ? FAT_DAMAGED : FAT_OK;
}

int fat_open(fat_file *file, fat_volume *volume, const fat_entry *entry) {
    file->volume = volume;
    file->size = file->piece_count = 0;
    if (!volume->link_bits)
        return FAT_BAD_CALL;
    if (!entry->size)
        return FAT_OK;
    const uint32_t count = fat_clusters_for(volume, entry->size);
    if (count > volume->cluster_count ||
        !fat_has_clusters(volume, entry->cluster, entry->is_contiguous ? count : 1))
        return FAT_DAMAGED;
    add_piece(file, 0, entry->cluster);
    file->latest = file->pieces[0];
    if (entry->is_contiguous)
        file->pieces[0].count = count;
    const int status = entry->is_contiguous ? FAT_OK : trace_chain(file, count);
    file->size = status == FAT_OK ? entry->size : 0;
    return status;
}

static int find_cluster(fat_file *file, uint32_t index, uint32_t *cluster) {
    const fat_piece *piece = &file->pieces[file->piece_count - 1];
    while (piece->index > index)
        piece--;
    if (index < end_of(piece)) {
        *cluster = piece->cluster + (index - piece->index);
        return FAT_OK;
    }
    fat_piece at = {end_of(piece) - 1, piece->cluster + piece->count - 1, 1};
    if (file->latest.index > at.index && file->latest.index <= index)
        at = file->latest;
    for (; at.index < index; at.index++) {
        const int status = fat_follow(file->volume, &at.cluster);
        if (status != FAT_OK)
            return status == FAT_END ? FAT_DAMAGED : status;
    }
    file->latest = at;
    *cluster = at.cluster;
    return FAT_OK;
}

int fat_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    fat_file *file = (fat_file *)context;
    uint8_t *bytes = (uint8_t *)buffer;
    if (offset > file->size || size > file->size - offset || (size && !file->volume->link_bits))
        return FAT_BAD_CALL;
    while (size) {
        const fat_volume *volume = file->volume;
        const uint32_t sector = offset / FAT_SECTOR_BYTES, first = offset % FAT_SECTOR_BYTES;
        const uint32_t count = size < FAT_SECTOR_BYTES - first ? size : FAT_SECTOR_BYTES - first;
        const uint32_t index = sector >> volume->cluster_shift;
        uint32_t cluster;
        int status = find_cluster(file, index, &cluster);
        if (status != FAT_OK)
            return status;
        const uint32_t within = sector - (index << volume->cluster_shift);
        status =
            fat_read_sector(volume, fat_sector_of(volume, cluster) + within, first, bytes, count);
        if (status != FAT_OK)
            return status;
        offset += count;
        bytes += count;
        size -= count;
    }
    return FAT_OK;
}
