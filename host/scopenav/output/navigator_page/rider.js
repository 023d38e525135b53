
// The traveller. Positions are in microdegrees.

const METRES_A_MICRODEGREE = 0.111195;
const NEAR_COURSE_M = 30;
const DRAGGED_SPEED = 5;

const wrapped = (lon) => ((((lon + 180e6) % 360e6) + 360e6) % 360e6) - 180e6;
const squeeze = (lat) => Math.max(Math.cos((lat * Math.PI) / 180e6), 0.01);

function between(from, to) {
  const [north, east] = [to.lat - from.lat, wrapped(to.lon - from.lon) * squeeze(from.lat)];
  const metres = Math.hypot(north, east) * METRES_A_MICRODEGREE;
  const heading = Math.round((Math.atan2(east, north) * 180) / Math.PI + 360) % 360;
  return { metres, heading: metres ? heading : null };
}

// The rest of a way, from so many metres along it.
function restOf(way, metres) {
  const next = way.findIndex((point) => point.metres > metres);
  if (next <= 0) return next ? way.slice(-1) : way;
  const [from, to] = way.slice(next - 1, next + 1);
  return [partWay(from, to, (metres - from.metres) / (to.metres - from.metres)), ...way.slice(next)];
}

const partWay = (from, to, share) => ({
  lat: Math.round(from.lat + share * (to.lat - from.lat)),
  lon: wrapped(Math.round(from.lon + share * wrapped(to.lon - from.lon))),
  seconds: from.seconds + share * (to.seconds - from.seconds),
});

class Rider {
  constructor(world, [lat, lon], track) {
    Object.assign(this, { world, lat, lon, heading: null, speed: 0 });
    this.follow(track.map(([lat, lon], seconds) => ({ lat, lon, seconds })));
    this.isOnTrack = track.length > 1;
  }

  follow(way) {
    Object.assign(this, { way, index: 0, seconds: way[0]?.seconds });
  }

  get hasWay() {
    return this.index + 1 < this.way.length;
  }

  // Takes up the navigator's trip, if that has changed or the traveller was moved.
  heed(figures) {
    const { trip, targetLat, targetLon, isCourse, isReversed, blocks } = figures;
    // Before a block, the navigator leads off a course, and says where its way joins it again.
    const waysBack = isCourse && blocks.length ? figures.reroutes : 0;
    const parts = [targetLat, targetLon, isCourse, isReversed, blocks, waysBack];
    const plan = trip ? JSON.stringify(parts) : "";
    if (plan === this.plan || this.isOnTrack) return;
    this.plan = plan;
    if (!trip) return this.follow([]);
    if (!isCourse) return this.follow(this.world.route(this, { lat: targetLat, lon: targetLon }, blocks));
    const ahead = restOf(this.world.course(isReversed), figures.courseDoneDm / 10);
    if (!ahead.length) return this.follow([]);
    const { metres } = between(this, ahead[0]);
    const approach = metres > NEAR_COURSE_M ? this.world.route(this, ahead[0], blocks) : [];
    if (!approach.length) approach.push({ lat: this.lat, lon: this.lon, seconds: 0 });
    const joinedAt = approach.at(-1).seconds + between(approach.at(-1), ahead[0]).metres / DRAGGED_SPEED;
    const shift = joinedAt - ahead[0].seconds;
    this.follow([...approach, ...ahead.map((point) => ({ ...point, seconds: point.seconds + shift }))]);
  }

  rideASecond() {
    this.seconds++;
    while (this.hasWay && this.way[this.index + 1].seconds <= this.seconds) this.index++;
    const [from, to = from] = this.way.slice(this.index, this.index + 2);
    const share = to === from ? 0 : (this.seconds - from.seconds) / (to.seconds - from.seconds);
    const { lat, lon } = partWay(from, to, share);
    const leg = between(from, to);
    const speed = to === from ? 0 : leg.metres / (to.seconds - from.seconds);
    Object.assign(this, { lat, lon, heading: leg.heading ?? this.heading, speed });
  }

  stand() {
    this.speed = 0;
  }

  moveTo(position) {
    const heading = between(this, position).heading ?? this.heading;
    Object.assign(this, position, { heading, speed: DRAGGED_SPEED, isOnTrack: false, plan: null });
  }

  // A receiver has no heading at a standstill.
  get fix() {
    const { lat, lon, heading, speed } = this;
    return { lat, lon, heading: speed ? heading : null, speed };
  }
}
