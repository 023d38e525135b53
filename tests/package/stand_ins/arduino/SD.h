// The ESP32 and the Pico cores have one File, and Arduino's own SD library another.
#pragma once
#include <Arduino.h>
#include <SPI.h>
#include <stdio.h>

// Notes what a read takes from the card.
void benchRead(size_t bytes);

class File {
  public:
    File(FILE *file = nullptr) : file_(file) {}
    bool seek(uint32_t position) {
        return !fseek(file_, position, SEEK_SET);
    }
#if defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_RP2040)
    size_t read(uint8_t *buffer, size_t size) {
        benchRead(size > buffered_ ? size : buffered_);
        return fread(buffer, 1, size, file_);
    }
    operator bool() const {
        return file_;
    }
#else
    int read(void *buffer, uint16_t size) {
        benchRead(size);
        return static_cast<int>(fread(buffer, 1, size, file_));
    }
    operator bool() {
        return file_;
    }
#endif
#ifdef ARDUINO_ARCH_ESP32
    bool setBufferSize(size_t size) {
        buffered_ = size;
        return file_;
    }
#endif

  private:
    FILE *file_;
#if defined(ARDUINO_ARCH_ESP32)
    size_t buffered_ = 4096;
#elif defined(ARDUINO_ARCH_RP2040)
    size_t buffered_ = 0;
#endif
};

class SDClass {
  public:
#if defined(ARDUINO_ARCH_ESP32)
    bool begin(uint8_t select, SPIClass & = SPI, uint32_t hertz = 4000000) {
        return mount(select, hertz);
    }
#elif defined(ARDUINO_ARCH_RP2040)
    bool begin(uint8_t select, uint32_t hertz = 4000000) {
        return mount(select, hertz);
    }
#else
    bool begin(uint8_t select) {
        return mount(select, 4000000);
    }
    bool begin(uint32_t hertz, uint8_t select) {
        return mount(select, hertz);
    }
#endif
    File open(const char *path);

  private:
    bool mount(uint8_t select, uint32_t hertz);
    bool isMounted_ = false;
};

extern SDClass SD;
