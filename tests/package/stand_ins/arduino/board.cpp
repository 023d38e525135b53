// A loop() takes a millisecond. With PRESS in the environment, that pin is pressed once at the end.
#include <Adafruit_ST7789.h>
#include <SD.h>
#include <deque>
#include <string.h>

#include "../bench.h"

HardwareSerial Serial, Serial1;
SDClass SD;
static std::deque<int> received;
static uint8_t modes[256];
static unsigned long lastByteMs;

unsigned long millis() {
    return bench_ms;
}

void pinMode(uint8_t pin, uint8_t mode) {
    modes[pin] = mode;
}

void digitalWrite(uint8_t pin, uint8_t) {
    REQUIRE(modes[pin] == OUTPUT);
}

int digitalRead(uint8_t pin) {
    REQUIRE(modes[pin] == INPUT_PULLUP);
    const char *pressed = getenv("PRESS");
    return pressed && atoi(pressed) == pin && bench_ms - lastByteMs > 1200 ? LOW : HIGH;
}

size_t Stream::println(const char text[]) {
    REQUIRE(this == &Serial && Serial.baud_);
    return printf("%s\n", text);
}

#ifdef ARDUINO_ARCH_ESP32
void HardwareSerial::begin(unsigned long baud, uint32_t, int8_t, int8_t) {
    baud_ = baud;
}

size_t HardwareSerial::setRxBufferSize(size_t size) {
    REQUIRE(!baud_);
    return room_ = size;
}
#else
void HardwareSerial::begin(unsigned long baud) {
    baud_ = baud;
}
#endif

#ifdef ARDUINO_ARCH_RP2040
bool HardwareSerial::setFIFOSize(size_t size) {
    REQUIRE(!baud_);
    return (room_ = size) != 0;
}
#endif

int HardwareSerial::available() {
    REQUIRE(this == &Serial1 && baud_ == 9600);
    return static_cast<int>(received.size());
}

int HardwareSerial::read() {
    if (!available())
        return -1;
    const int byte = received.front();
    received.pop_front();
    return byte;
}

bool SDClass::begin(uint8_t) {
    return isMounted_ = true;
}

File SDClass::open(const char *path) {
    REQUIRE(isMounted_);
    return File(fopen(bench_on_card(path), "rb"));
}

void Adafruit_ST7789::init(uint16_t width, uint16_t height) {
    REQUIRE(width <= 240 && height <= 320);
    width_ = width;
    height_ = height;
}

void Adafruit_ST7789::drawRGBBitmap(int16_t x, int16_t y, uint16_t *colours, int16_t width,
                                    int16_t height) {
    REQUIRE(x == 0 && width == width_ && y >= 0 && y + height <= height_);
    memcpy(pixels_ + y * width, colours, 2 * width * height);
    if (y + height == height_) {
        FILE *screen = fopen("screen.raw", "wb");
        fwrite(pixels_, 2 * width_, height_, screen);
        fclose(screen);
    }
}

int main() {
    for (setup();; bench_ms++) {
        const int byte = bench_receive();
        if (byte >= 0 && received.size() < Serial1.room_)
            received.push_back(byte);
        if (byte >= 0)
            lastByteMs = bench_ms;
        loop();
    }
}
