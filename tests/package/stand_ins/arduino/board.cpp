// A loop() takes a millisecond. These may be in the environment:
//   PRESS         a pin that is pressed once at the end
//   USB_OPENS_MS  until then, what is printed is lost
//   CARD_HERTZ    the fastest clock that the card's wires bear
// At the end, card.txt has the card's clock and its largest read.
#include <Adafruit_ST7789.h>
#include <SD.h>
#include <deque>
#include <string.h>

#include "../bench.h"

HardwareSerial Serial, Serial1;
SDClass SD;
SPIClass SPI;
static unsigned long cardHertz, largestRead;
static std::deque<int> received;
static uint8_t modes[256];
static unsigned long lastByteMs;

unsigned long millis() {
    return bench_ms;
}

void delay(unsigned long ms) {
    if ((bench_ms += ms) > 20000)
        exit(0);
}

static unsigned long setting(const char *name, unsigned long otherwise) {
    return getenv(name) ? strtoul(getenv(name), nullptr, 10) : otherwise;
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
    return bench_ms < setting("USB_OPENS_MS", 0) ? 0 : printf("%s\n", text);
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

bool SDClass::mount(uint8_t select, uint32_t hertz) {
    REQUIRE(select == SS && hertz <= 25000000);
    cardHertz = hertz;
    return isMounted_ = hertz <= setting("CARD_HERTZ", 25000000);
}

void benchRead(size_t bytes) {
    largestRead = bytes > largestRead ? bytes : largestRead;
}

static void noteCard() {
    FILE *note = fopen("card.txt", "w");
    fprintf(note, "%lu %lu", cardHertz, largestRead);
    fclose(note);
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
    atexit(noteCard);
    for (setup();; bench_ms++) {
        const int byte = bench_receive();
        if (byte >= 0 && received.size() < Serial1.room_)
            received.push_back(byte);
        if (byte >= 0)
            lastByteMs = bench_ms;
        loop();
    }
}
