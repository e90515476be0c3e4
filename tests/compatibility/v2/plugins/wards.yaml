cordon: 1
model: {plugin: wards, beds: {east: 100, west: 50}}
policy: {plugin: lockdown, control: hold.west, start: 0, length: 5, severity: 1}
horizon: 10
metrics:
  east: final(X.east)
  west: final(full.west)
  doubled: final(twice)
  fee: final(fees) / final(home)
  lateness: final(late)
  arrived: final(waves)
  faded: final(fading)
  alarm_day: final(warned)
  transferred: final(moved)
  mean_stay: stay
