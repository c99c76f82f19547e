# Four lamps and two heads, for dmx.png. The profiles are those of Debian's qlcplus-data.
effect: auto
strip: {brightness: 1}
lights:
  - &par
    {name: par 1, type: artnet, host: 192.0.2.1, address: 1, at: [1, 2], mode: 6-Channel,
     profile: /usr/share/qlcplus/fixtures/Chauvet/Chauvet-SlimPAR-HEX-3.qxf}
  - {<<: *par, name: par 2, address: 11, at: [2, 2]}
  - {<<: *par, name: par 3, address: 21, at: [3, 2]}
  - {<<: *par, name: par 4, address: 31, at: [4, 2]}
  - &head
    {name: left head, type: artnet, host: 192.0.2.1, address: 41, at: [0, 2], mode: 13 Channel,
     profile: /usr/share/qlcplus/fixtures/Chauvet/Chauvet-Intimidator-Spot-255-IRC.qxf,
     pan: [180, 360], tilt: [100, 150]}
  - {<<: *head, name: right head, address: 61, at: [5, 2]}
