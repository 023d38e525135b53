/* Reads files from a FAT12, FAT16, FAT32 or exFAT card. It cannot write, and trusts no byte.
 *
 *     fat_mount -> fat_list -> fat_next until it is not FAT_OK -> fat_open -> fat_read
 *
 * It knows nothing of a board, and has no memory but the caller's structs. Their fields are its
 * own, unless they say otherwise. Any number of listings and files can share one volume. */
#ifndef FAT_H
#define FAT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FAT_SECTOR_BYTES 512u
/* With the terminating zero. */
#define FAT_NAME_BYTES 120
/* A file in up to so many pieces is read without a look at the allocation table. */
#define FAT_PIECES 32

enum fat_status {
    FAT_OK = 0,
    FAT_END = 1,          /* there are no more files */
    FAT_IO_ERROR = -1,    /* the card failed, or was pulled: mount it again */
    FAT_UNFORMATTED = -2, /* the card has neither a partition table nor a file system */
    FAT_FOREIGN = -3,     /* it has, but not one of these */
    FAT_DAMAGED = -4,     /* such as a chain of clusters that breaks off or loops */
    FAT_BAD_CALL = -5
};

typedef struct fat_card {
    /* Copies `size` bytes from `offset` in one sector, which they do not leave. Returns 0, or
     * anything else on failure. */
    int (*read)(void *context, uint32_t sector, uint32_t offset, void *buffer, uint32_t size);
    void *context;
    uint32_t sector_count;
} fat_card;

typedef struct fat_volume {
    fat_card card;
    uint32_t table; /* this and the next two count the card's sectors */
    uint32_t fixed_root;
    uint32_t heap;
    uint32_t fixed_root_entries; /* 0 where the root is a chain, from root_cluster */
    uint32_t root_cluster;
    uint32_t cluster_count;
    uint8_t cluster_shift; /* from clusters to sectors */
    uint8_t link_bits;     /* 12, 16, 28, or 32 for exFAT; 0 if nothing is mounted */
    uint8_t is_cached;
    uint32_t cached_sector;
    uint8_t cache[FAT_SECTOR_BYTES]; /* for tables and folders; a file's bytes bypass it */
} fat_volume;

/* Finds a volume: the whole card, or in an MBR or GPT partition. Of several, it takes the first
 * with a file that fat_list would give for `extension`. If none has, it takes the first that is not
 * an EFI system partition, or fails if it met any damage. */
int fat_mount(fat_volume *volume, const fat_card *card, const char *extension);

/* The same, but if no volume has a file for `extension`, it looks for one with `otherwise`. */
int fat_mount_either(fat_volume *volume, const fat_card *card, const char *extension,
                     const char *otherwise);

/* ---- Listing ---- */

typedef struct fat_entry {
    /* For the caller: UTF-8, as in "maps/Zürich.snav", and cut between characters if too long. */
    char name[FAT_NAME_BYTES];
    uint32_t size; /* for the caller; of a larger file, only the first 2^32 - 1 bytes count */
    uint32_t cluster;
    uint8_t is_contiguous;
} fat_entry;

typedef struct fat_folder {
    uint32_t cluster; /* 0 in a fixed root */
    uint32_t entry;   /* within the cluster */
    uint32_t clusters_left;
    uint8_t is_contiguous;
} fat_folder;

typedef struct fat_listing {
    fat_volume *volume;
    const char *extension;
    fat_folder folders[2];
    uint32_t patience;
    uint8_t open_folders;
    uint8_t prefix_bytes;
    int8_t ending;
    char prefix[FAT_NAME_BYTES / 2];
} fat_listing;

/* Begins on the files whose names end in `extension`, such as ".snav", in either case. They may be
 * in the root or in a folder there. Whatever is hidden, or starts with a dot, is left out.
 * `extension` is in lower-case ASCII, and must outlast the listing. */
void fat_list(fat_listing *listing, fat_volume *volume, const char *extension);

/* Gives the next file, in the card's order. It passes over a damaged entry or folder, and then ends
 * with FAT_DAMAGED in place of FAT_END; so too after 131,072 entries. Takes 0.8 KiB of stack. */
int fat_next(fat_listing *listing, fat_entry *entry);

/* ---- Reading ---- */

typedef struct fat_piece {
    uint32_t index; /* of its first cluster, within the file */
    uint32_t cluster;
    uint32_t count;
} fat_piece;

typedef struct fat_file {
    fat_volume *volume;
    uint32_t size; /* for the caller */
    uint32_t piece_count;
    fat_piece pieces[FAT_PIECES]; /* all, or those that leave the shortest walks between them */
    fat_piece latest;             /* where the last such walk ended */
} fat_file;

/* Checks the file's whole chain of clusters, which reads a sector for every 128 or more of them
 * that lie together. There is nothing to close. The file lasts until its volume is mounted again.
 */
int fat_open(fat_file *file, fat_volume *volume, const fat_entry *entry);

/* Reads any bytes of a fat_file. It serves as snav_config.read, with the file as the context. */
int fat_read(void *file, uint32_t offset, void *buffer, uint32_t size);

#ifdef __cplusplus
}
#endif

#endif
