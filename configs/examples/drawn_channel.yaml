# A drawn channel that widens into a chamber with a post.
vesicles: [{fill: {count: 8, seed: 1}}]
flow:
  type: walls
  walls:
    - file: drawn_channel.csv
      openings:
        - {from: [0, 0], to: [0, 0.8], flow_rate: 20}
        - {from: [6, 0], to: [6, 0.8], flow_rate: -20}
    - circle: {center: [3, 0.75], radius: 0.2}
  recycle: {inlet: [1, 0.4], outlet: [5, 0.4]}
time: {end: 0.25}
