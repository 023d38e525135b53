/* Prints what a core finds, through only the calls that version 0.2 has: IMAGE LAT LON TEXT... */
#include <stdio.h>
#include <stdlib.h>

#include "scopenav.h"

static int read_file(void *file, uint32_t offset, void *buffer, uint32_t size) {
    return fseek(file, (long)offset, SEEK_SET) || fread(buffer, 1, size, file) != size;
}

static void print_name(snav *engine, uint32_t name) {
    char text[SNAV_NAME_BYTES];
    snav_name(engine, name, text, sizeof text);
    printf("%s\t", text);
}

int main(int count, char **arguments) {
    static uint64_t ram[2048];
    static snav_search search;
    snav_config config = {0};
    snav_position near = {atoi(arguments[2]), atoi(arguments[3])};
    snav_result result;
    snav *engine;
    config.read = read_file;
    config.context = fopen(arguments[1], "rb");
    config.ram = ram;
    config.ram_bytes = sizeof ram;
    if (!config.context || snav_open(&engine, &config) != SNAV_OK)
        return 1;
    for (int text = 4; text < count; text++) {
        int status = snav_find(engine, &search, arguments[text], SNAV_ANY_KIND, 0, &near);
        while (status == SNAV_OK || status == SNAV_BUSY) {
            status = snav_next_result(engine, &search, &result);
            if (status != SNAV_OK)
                continue;
            printf("%s\t", arguments[text]);
            print_name(engine, result.name);
            print_name(engine, (uint32_t)snav_kind_name(engine, result.kind));
            print_name(engine, result.town);
            printf("%d\t%d\n", (int)result.position.lat, (int)result.position.lon);
        }
        if (status != SNAV_END)
            return 2;
    }
    return 0;
}
