// Stands in for the calls that the examples make, as the ESP32 and the Pico cores declare them.
#pragma once
#include <stddef.h>
#include <stdint.h>

#define LOW 0
#define HIGH 1
#define OUTPUT 3
#define INPUT_PULLUP 5
#define SERIAL_8N1 0x800001c
static const uint8_t SS = 5;

void setup();
void loop();
unsigned long millis();
void delay(unsigned long ms);
void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);

class Stream {
  public:
    virtual ~Stream() {}
    virtual int available() = 0;
    virtual int read() = 0;
    size_t println(const char text[]);
};

class HardwareSerial : public Stream {
  public:
#ifdef ARDUINO_ARCH_ESP32
    void begin(unsigned long baud, uint32_t config = SERIAL_8N1, int8_t rx = -1, int8_t tx = -1);
    size_t setRxBufferSize(size_t size);
#else
    void begin(unsigned long baud);
#endif
#ifdef ARDUINO_ARCH_RP2040
    bool setFIFOSize(size_t size);
#endif
    int available() override;
    int read() override;
    unsigned long baud_ = 0;
    size_t room_ = 32;
};

extern HardwareSerial Serial, Serial1;
