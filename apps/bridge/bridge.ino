// beambench bridge: serial to SPI, I2C and latch pins, for the Uno, Nano and Mega. docs/bridge.md has the protocol.
// It knows no chips. Every pin stays an input until the host has said which level is safe for it.

#include <Wire.h>
#include <util/crc16.h>

const uint8_t PROTOCOL = 1;
const uint32_t BAUD = 115200;
const uint32_t I2C_TIMEOUT_US = 25000;

// SLIP framing (RFC 1055). It needs no timer: after any damage, the next END starts afresh.
const uint8_t END = 0xC0, ESC = 0xDB, ESC_END = 0xDC, ESC_ESC = 0xDD;

enum Command : uint8_t { HELLO = 1, CHECK, PARK, SHIFT, I2C };
enum Status : uint8_t { DONE = 0x80, RESTARTED, BAD_REQUEST, BAD_PIN, NO_ACK, BUS_STUCK };
enum ShiftFlag : uint8_t { CPHA_BIT = 1, CPOL_BIT = 2, LATCH_AFTER = 4 };

const uint8_t HEADER_BYTES = 6, CRC_BYTES = 2, MOST_PAYLOAD = 132;

struct Frame {
  uint8_t length;  // of the payload
  uint8_t sequence[2];
  uint8_t boot[2];
  uint8_t code;  // a Command, or a Status
  uint8_t payload[MOST_PAYLOAD + CRC_BYTES];
};

Frame request, reply;

// The host names each boot in HELLO. A reset clears the name, so that no later request matches.
uint16_t bootId = 0;
// Of the request that `reply` answers.
uint16_t answeredCrc;

enum Idle : uint8_t { UNPARKED, IDLE_LOW, IDLE_HIGH };
Idle idleOf[NUM_DIGITAL_PINS];

uint16_t wordAt(const uint8_t *bytes) { return uint16_t(bytes[0]) << 8 | bytes[1]; }

// CRC-16/CCITT-FALSE
uint16_t crcOf(const void *frame, uint8_t count) {
  uint16_t crc = 0xFFFF;
  for (uint8_t i = 0; i < count; i++) crc = _crc_xmodem_update(crc, ((const uint8_t *)frame)[i]);
  return crc;
}

bool isSparePin(uint8_t pin) {
  const bool isBus = pin == SCK || pin == MOSI || pin == MISO || pin == SDA || pin == SCL;
  return pin >= 2 && pin < NUM_DIGITAL_PINS && !isBus;
}

// The level comes first, so that the pin never shows the other one.
void drive(uint8_t pin, bool level) {
  digitalWrite(pin, level);
  pinMode(pin, OUTPUT);
}

uint8_t hello() {
  if (wordAt(request.boot) == 0) return BAD_REQUEST;
  bootId = wordAt(request.boot);
  reply.payload[reply.length++] = PROTOCOL;
  reply.payload[reply.length++] = NUM_DIGITAL_PINS;
  return DONE;
}

// Payload: pin, idle level.
uint8_t park() {
  const uint8_t pin = request.payload[0], level = request.payload[1];
  if (request.length != 2 || level > 1) return BAD_REQUEST;
  if (!isSparePin(pin)) return BAD_PIN;
  drive(pin, level);
  idleOf[pin] = level ? IDLE_HIGH : IDLE_LOW;
  return DONE;
}

// In software, since the SPI hardware shifts only whole bytes.
bool shiftBit(bool bit, bool clockIdle, bool isLateSample) {
  if (isLateSample) digitalWrite(SCK, !clockIdle);
  digitalWrite(MOSI, bit);
  const bool read = digitalRead(MISO);
  if (!isLateSample) digitalWrite(SCK, !clockIdle);
  digitalWrite(SCK, clockIdle);
  return read;
}

// Payload: pin, flags, count of bits (2 bytes), the bits. The reply holds the bits that came back.
uint8_t shift() {
  const uint8_t pin = request.payload[0], flags = request.payload[1];
  const uint16_t bits = wordAt(request.payload + 2);
  const uint8_t *data = request.payload + 4;
  if (request.length < 4 || flags > 7 || request.length - 4U != (bits + 7UL) / 8) return BAD_REQUEST;
  if (!isSparePin(pin) || idleOf[pin] == UNPARKED) return BAD_PIN;

  const bool idle = idleOf[pin] == IDLE_HIGH;
  drive(SCK, flags & CPOL_BIT);
  pinMode(MOSI, OUTPUT);
  pinMode(MISO, INPUT_PULLUP);  // an absent chip reads as all ones
  reply.length = request.length - 4;
  memset(reply.payload, 0, reply.length);

  if (!(flags & LATCH_AFTER)) digitalWrite(pin, !idle);
  for (uint16_t i = 0; i < bits; i++) {
    const uint8_t mask = 0x80 >> (i % 8);
    if (shiftBit(data[i / 8] & mask, flags & CPOL_BIT, flags & CPHA_BIT)) reply.payload[i / 8] |= mask;
  }
  if (flags & LATCH_AFTER) digitalWrite(pin, !idle);
  digitalWrite(pin, idle);
  return DONE;
}

uint8_t i2cFault() { return Wire.getWireTimeoutFlag() ? BUS_STUCK : NO_ACK; }

// Payload: address, count of bytes to read, the bytes to write first.
uint8_t i2c() {
  const uint8_t address = request.payload[0], toRead = request.payload[1], toWrite = request.length - 2;
  if (request.length < 2 || address > 0x7F || toRead > BUFFER_LENGTH || toWrite > BUFFER_LENGTH) {
    return BAD_REQUEST;
  }
  static bool hasBegun = false;
  if (!hasBegun) Wire.begin();
  hasBegun = true;
  Wire.setWireTimeout(I2C_TIMEOUT_US, true);  // also clears the flag

  if (toWrite > 0 || toRead == 0) {
    Wire.beginTransmission(address);
    Wire.write(request.payload + 2, toWrite);
    if (Wire.endTransmission() != 0) return i2cFault();
  }
  if (toRead > 0 && Wire.requestFrom(address, toRead) != toRead) return i2cFault();
  while (reply.length < toRead) reply.payload[reply.length++] = Wire.read();
  return DONE;
}

uint8_t execute() {
  if (request.code == HELLO) return hello();
  if (bootId == 0 || wordAt(request.boot) != bootId) return RESTARTED;
  switch (request.code) {
    case CHECK: return DONE;
    case PARK: return park();
    case SHIFT: return shift();
    case I2C: return i2c();
    default: return BAD_REQUEST;
  }
}

void sendEscaped(uint8_t value) {
  if (value == END || value == ESC) {
    Serial.write(ESC);
    value = value == END ? ESC_END : ESC_ESC;
  }
  Serial.write(value);
}

void sendReply() {
  const uint8_t count = HEADER_BYTES + reply.length;
  const uint16_t crc = crcOf(&reply, count);
  Serial.write(END);
  for (uint8_t i = 0; i < count; i++) sendEscaped(((const uint8_t *)&reply)[i]);
  sendEscaped(crc >> 8);
  sendEscaped(crc & 0xFF);
  Serial.write(END);
}

// A damaged frame gets no answer, since its sequence number cannot be trusted. A repeated one gets the same answer.
void answer(uint8_t count) {
  if (count != HEADER_BYTES + request.length + CRC_BYTES || request.length > MOST_PAYLOAD) return;
  const uint16_t crc = wordAt(request.payload + request.length);
  if (crc != crcOf(&request, count - CRC_BYTES) || request.code >= DONE) return;

  const bool isRepeat = reply.code != 0 && wordAt(request.sequence) == wordAt(reply.sequence) &&
                        wordAt(request.boot) == wordAt(reply.boot) && crc == answeredCrc;
  if (!isRepeat) {
    memcpy(&reply, &request, HEADER_BYTES);
    reply.length = 0;
    reply.code = execute();
    answeredCrc = crc;
  }
  sendReply();
}

void setup() { Serial.begin(BAUD); }

void loop() {
  static uint8_t count = 0;  // stops at one more than a frame can hold
  static bool isEscaped = false;

  const int received = Serial.read();
  if (received < 0) return;
  if (received == END) {
    answer(count);
    count = 0;
  } else if (received != ESC && count <= sizeof request) {
    const uint8_t value = !isEscaped ? received : received == ESC_END ? END : received == ESC_ESC ? ESC : received;
    if (count < sizeof request) ((uint8_t *)&request)[count] = value;
    count++;
  }
  isEscaped = received == ESC;
}
