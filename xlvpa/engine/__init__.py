"""The mathematics: arrays in, frozen results out. Tables have ages down and years across."""
