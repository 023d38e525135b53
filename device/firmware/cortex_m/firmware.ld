/* The layout on every board. The capitalised symbols come from its board.toml, and
 * CODE_BYTES is its storage_offset. */
ENTRY(on_reset)

MEMORY {
    code (rx) : ORIGIN = BOARD_FLASH_ADDRESS, LENGTH = CODE_BYTES
    maps (r) : ORIGIN = BOARD_FLASH_ADDRESS + BOARD_STORAGE_OFFSET,
               LENGTH = BOARD_FLASH_BYTES - BOARD_STORAGE_OFFSET
    ram (rwx) : ORIGIN = BOARD_RAM_ADDRESS, LENGTH = BOARD_RAM_BYTES
}

SECTIONS {
    /* Lowest in RAM, so that an overflow faults and does not run into data. */
    .stack (NOLOAD) : {
        . += BOARD_STACK_BYTES;
        stack_top = .;
    } > ram

    /* The code that is stored packed, if any: see unpack.h. */
    INCLUDE unpacked.ld

    .text : {
        KEEP(*(.before_vectors))
        KEEP(*(.vectors))
        KEEP(*(.after_vectors))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
    } > code

    .data : ALIGN(4) {
        data_start = .;
        *(.ram_code .data .data.*)
        . = ALIGN(4);
        data_end = .;
    } > ram AT > code
    data_source = LOADADDR(.data);

    .packed : {
        packed_start = .;
        KEEP(*(.packed))
    } > code
    firmware_bytes = packed_start + SIZEOF(.packed) - ORIGIN(code);

    .bss (NOLOAD) : ALIGN(8) {
        bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
        bss_end = .;
    } > ram AT > ram

    /* The engine gets all that is left, or shares it with a navigator: see standalone.h. */
    block_start = bss_end;
    block_end = ORIGIN(ram) + LENGTH(ram);
    ASSERT(block_end - block_start >= BOARD_BLOCK_BYTES, "RAM cannot hold one block of storage")
    least_trip_bytes = BOARD_SERIAL_RAM_BYTES ? BOARD_TRIP_RAM_BYTES / 2 : BOARD_TRIP_RAM_BYTES;
    ASSERT(block_end - block_start >= BOARD_BLOCK_BYTES + least_trip_bytes + BOARD_SCREEN_RAM_BYTES,
           "RAM cannot hold trip_ram_bytes and screen_ram_bytes")
    ASSERT(block_end - block_start >= BOARD_SERIAL_RAM_BYTES, "RAM cannot hold serial_ram_bytes")
    ASSERT(unpacked_end == unpacked_start || block_end - block_start >= 10K, "No RAM to unpack in")

    /* An embedded map: the first content of the storage, or, if that is a card, a built-in map. */
    .maps : {
        KEEP(*(.storage))
        built_in_start = .;
        KEEP(*(.built_in))
        built_in_end = .;
    } > maps

    /DISCARD/ : { *(.ARM.exidx*) }
}
