version: "@VERSION@"
description: Exact offline routes and turn-by-turn guidance, with a moving map for small screens
license: MIT
tags:
  - navigation
  - routing
  - gps
dependencies:
  idf: ">=5.0"
