/* The boot ROM reads how much to load from this header, at offset 0x400. Its other words describe
 * a signed image, and stay zero. */
    .section .after_vectors, "a"
    .space 0x400 - 4 * (16 + BOARD_SERIAL_IRQ + 1)
    .word 0, 0, firmware_bytes, 0, 0, 0, 0, 0
