// Lets the core read a File. Each board's SD library has a class of its own by that name, and SdFat
// and LittleFS have others, so this takes any with seek(position) and read(buffer, size).
#ifndef SCOPENAV_FILE_H
#define SCOPENAV_FILE_H

#include <stddef.h>

#include "../scopenav.h"

namespace scopenav {

template <class MapFile> int readFile(void *context, uint32_t offset, void *buffer, uint32_t size) {
    MapFile &file = *static_cast<MapFile *>(context);
    if (!file || !file.seek(offset))
        return 1;
    for (uint8_t *to = static_cast<uint8_t *>(buffer); size;) {
        // Arduino's own SD library counts in 16 bits.
        const uint16_t wanted = static_cast<uint16_t>(size < 4096 ? size : 4096);
        const long count = static_cast<long>(file.read(to, wanted));
        if (count <= 0 || count > wanted)
            return 1;
        to += count;
        size -= static_cast<uint32_t>(count);
    }
    return 0;
}

template <class MapFile> snav_config configFor(MapFile &map, void *ram, size_t ramBytes) {
    snav_config config = snav_config();
    config.read = readFile<MapFile>;
    config.context = &map;
    config.ram = ram;
    config.ram_bytes = static_cast<uint32_t>(ramBytes);
    return config;
}

} // namespace scopenav

#endif
