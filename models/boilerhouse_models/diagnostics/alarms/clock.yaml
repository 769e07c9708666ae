clock:wrong:
  delay: 1
  clear: 0
  cause: The computer has no clock battery and has not reached a time server, or its clock was set by hand.
  action: Set the clock and turn on NTP. Until then rooms are kept at comfort all day, and disinfection waits.
clock:jumped:
  severity: info
  delay: 0
  clear: 0
  cause: The clock was set, or the computer was suspended.
  action: Check that the time is right now.
