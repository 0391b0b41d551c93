"""What the studies must show. Each function is a group of scripts/figures."""
import numpy as np

from evidence import Evidence, Figure, Figures, axes, between, consistency, distance, errors, seconds, table


def studies(_: Evidence) -> Figures:
    rows = errors("three-view-loop")
    updates = rows[np.isin(rows["t"], (427, 830))]
    yield Figure("three-view-loop: worst axis after an update (m)", axes(updates).max(), most=125)
    yield consistency("three-view-loop", updates)
    yield Figure("three-view-loop: time (s)", seconds("three-view-loop"), most=60)
    ours, *published = (between(errors("trifocal-loop", name), 210, 210) for name in ("default", "trifocal", "three-view"))
    yield Figure("trifocal-loop: position (m)", distance(ours)[0], most=1)
    yield Figure("trifocal-loop: tilt (°)", np.hypot(ours["rms_roll_deg"], ours["rms_pitch_deg"])[0], most=0.3)
    yield Figure("trifocal-loop: against the better published form",
                 distance(ours)[0] / min(distance(form)[0] for form in published), most=1)
    rows = errors("loiter")
    yield consistency("loiter", rows)
    yield consistency("loiter, last five laps", between(rows, 3000, 4000))
    sigmas = axes(rows, "sigma")
    yield Figure("loiter: least sigma against the start's", round((sigmas / sigmas[0]).min(), 3), least=1)


def scan_studies(_: Evidence) -> Figures:
    ours, mosaic, two_view, unaided = (np.sqrt(np.mean(between(errors("mosaic-scan", name), 55, 100)["rms_ve_m_s"] ** 2))
                                       for name in ("default", "mosaic", "two-view", "inertial"))
    yield Figure("mosaic-scan: east velocity, against the IMU's", ours / unaided, most=0.5)
    yield Figure("mosaic-scan: default against mosaic", ours / mosaic, most=1)
    yield Figure("mosaic-scan: mosaic against two-view", mosaic / two_view, most=1)
    yield consistency("mosaic-scan", errors("mosaic-scan"))
    first, after = (distance(between(errors("mosaic-loop"), t, t))[0] for t in (23, 405))
    yield Figure("mosaic-loop: after the loop, against first seen", after / first, most=1.25)


def terrain_studies(_: Evidence) -> Figures:
    rows = errors("terrain-flight")
    yield Figure("terrain-flight: worst axis's RMS (m)", np.sqrt((axes(rows) ** 2).mean(axis=0)).max(), most=10)
    yield consistency("terrain-flight", rows)


def vehicle_studies(_: Evidence) -> Figures:
    leader, follower = (errors("formation", vehicle=name) for name in ("leader", "follower"))
    is_update = np.diff(distance(follower, "sigma"), prepend=0) < 0
    yield Figure("formation: follower against leader, after updates",
                 (distance(follower) / distance(leader))[is_update].max(), most=1.1)
    yield consistency("formation", errors("formation"))
    for name in np.unique(errors("holding-pattern")["vehicle"]):
        yield consistency(f"holding-pattern, {name}", errors("holding-pattern", vehicle=name))
    aided, alone = (rows[rows["t"] == rows["t"].max()] for rows in (errors("swarm"), errors("swarm", "inertial")))
    yield Figure("swarm: the worst vehicle against its IMU alone", (distance(aided) / distance(alone)).max(), most=1)
    yield consistency("swarm", errors("swarm"), 0.5, 1.7)
    costs = table("swarm/costs.csv")
    quarters = costs[costs["method"] == "default"]["milliseconds"]
    yield Figure("swarm: a late update's cost against an early one's", quarters[-1] / quarters[0], most=2)
