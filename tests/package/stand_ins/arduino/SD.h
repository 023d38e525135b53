// The ESP32 and the Pico cores have one File, and Arduino's own SD library another.
#pragma once
#include <Arduino.h>
#include <stdio.h>

class File {
  public:
    File(FILE *file = nullptr) : file_(file) {}
    bool seek(uint32_t position) {
        return !fseek(file_, position, SEEK_SET);
    }
#if defined(ARDUINO_ARCH_ESP32) || defined(ARDUINO_ARCH_RP2040)
    size_t read(uint8_t *buffer, size_t size) {
        return fread(buffer, 1, size, file_);
    }
    operator bool() const {
        return file_;
    }
#else
    int read(void *buffer, uint16_t size) {
        return static_cast<int>(fread(buffer, 1, size, file_));
    }
    operator bool() {
        return file_;
    }
#endif

  private:
    FILE *file_;
};

class SDClass {
  public:
    bool begin(uint8_t select);
    File open(const char *path);

  private:
    bool isMounted_ = false;
};

extern SDClass SD;
