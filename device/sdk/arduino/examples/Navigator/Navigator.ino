// A moving map with guidance and search, on a 240x240 ST7789 that shares its SPI bus with the card.
// It needs map.snav on the card, a receiver on Serial1, five keys to ground, and the
// "Adafruit ST7735 and ST7789 Library". The pins suit an ESP32 DevKit or a Raspberry Pi Pico.
#include <Adafruit_ST7789.h>
#include <Arduino.h>
#include <SD.h>
#include <SPI.h>
#include <ScopenavNavigator.h>

const int32_t DESTINATION_LAT = 45007500, DESTINATION_LON = -29900000; // on the demo map
const uint8_t CARD_CS = SS, SCREEN_CS = 21, SCREEN_DC = 22, SCREEN_RESET = 4;
const uint8_t KEY_PINS[5] = {13, 14, 15, 26, 27}; // up, down, left, right, select
const uint16_t SCREEN_WIDTH = 240, SCREEN_HEIGHT = 240;

uint8_t ram[32 * 1024], screenRam[32 * 1024];
ScopenavNavigator navigator(ram, sizeof ram, screenRam, sizeof screenRam);
Adafruit_ST7789 screen(SCREEN_CS, SCREEN_DC, SCREEN_RESET);
File mapFile;

// The libraries' default of 4 MHz makes every search slow. Long wires may bear no more, though.
bool beginCard(uint32_t hertz) {
#if defined(ARDUINO_ARCH_ESP32)
    return SD.begin(CARD_CS, SPI, hertz);
#elif defined(ARDUINO_ARCH_RP2040) && !defined(ARDUINO_ARCH_MBED)
    return SD.begin(CARD_CS, hertz);
#elif defined(ARDUINO_ARCH_SAM) || defined(ARDUINO_ARCH_SAMD) || defined(ARDUINO_ARCH_MBED)
    return SD.begin(hertz, CARD_CS);
#else
    (void)hertz; // other libraries take it in other places, or not at all
    return SD.begin(CARD_CS);
#endif
}

void openMap() {
    if (beginCard(20000000) || beginCard(10000000) || beginCard(4000000))
        mapFile = SD.open("/map.snav");
#if defined(ARDUINO_ARCH_ESP32)
    mapFile.setBufferSize(256); // or each page of 256 bytes reads 4,096
#endif
}

// The buffer must hold what the receiver says while the card is being read.
void beginReceiver() {
#if defined(ARDUINO_ARCH_ESP32)
    Serial1.setRxBufferSize(1024);
    Serial1.begin(9600, SERIAL_8N1, 32, 33); // RX, TX
#elif defined(ARDUINO_ARCH_RP2040) && !defined(ARDUINO_ARCH_MBED)
    Serial1.setFIFOSize(1024);
    Serial1.begin(9600); // RX is GP1
#else
    Serial1.begin(9600);
#endif
}

// A look every 20 ms misses the bouncing.
void readKeys() {
    static unsigned long lookedAt;
    static bool wasDown[5];
    if (millis() - lookedAt < 20)
        return;
    lookedAt = millis();
    for (int key = 0; key < 5; key++) {
        const bool isDown = digitalRead(KEY_PINS[key]) == LOW;
        if (isDown && !wasDown[key])
            navigator.press(static_cast<snav_key>(key));
        wasDown[key] = isDown;
    }
}

void setup() {
    Serial.begin(115200);
    beginReceiver();
    for (uint8_t pin : KEY_PINS)
        pinMode(pin, INPUT_PULLUP);
    // The card starts first, while the screen keeps off the bus.
    pinMode(SCREEN_CS, OUTPUT);
    digitalWrite(SCREEN_CS, HIGH);
    openMap();
    screen.init(SCREEN_WIDTH, SCREEN_HEIGHT);
    while (!navigator.begin(mapFile, Serial1, SCREEN_WIDTH, SCREEN_HEIGHT)) {
        Serial.println("screenRam is too small for this screen"); // again, since USB opens late
        delay(5000);
    }
    navigator.go(DESTINATION_LAT, DESTINATION_LON); // or leave it to the keys
}

void loop() {
    readKeys();
    navigator.draw(screen);
}
