"""The table of cases. A row is a name, its groups, the steps that give its figures, and the aims of those figures.

In a step, paths begin with flights/, data/, cases/ or tools/ for the data folder, bin/ for the programs, tests/ or
scripts/ for the project, and work/ for the case's own folder. An aim on a list holds for each of its elements.
"""
from measuring.case import Aim, Case, Step, at_least, at_most
from measuring.steps.benches import desk, first_mosaic, outages, panning, scan_motion, window
from measuring.steps.colmap import colmap
from measuring.steps.inputs import (coarse_basemap, flat_model, huge_model, late_frames, photo_grid, pulled_fixes,
                                    reversed_model, simulated)
from measuring.steps.maps import wide_map, wrong_maps
from measuring.steps.rigs import (antenna_fixes, late_start, lens_and_ground, positioned_photos, rough_camera,
                                  without_start)
from measuring.steps.runs import command, gnss_faults, ratio, run, time_offset, traffic
from measuring.steps.scores import first_loop, follower_excess, mosaic_centre, score, track
from measuring.steps.speed import against_flight, baselines, fleet, large_mosaic, two_threads
from measuring.steps.studies import against_inertial, errors, follower_against_leader, study, sweep, update_costs
from measuring.steps.suites import slurm_checks, test_suite
from measuring.steps.surfaces import measured_cells, surface, surface_alone, without_offset
from measuring.steps.survey import frames_apart, from_survey
from measuring.steps.trust import aligned_errors, error_of_fixes, over_rough_seeds, stated

LOOP, RIDGE, SCAN, FORMATION = "flights/loop", "flights/ridge", "flights/scan", "flights/formation"
BRIGHTON, SENECA, EUROC, VIDEO = "data/brighton-photos", "data/seneca-photos", "data/euroc-v101", "data/gimbal-video"
EUROC_TRUTH = f"{EUROC}/mav0/state_groundtruth_estimate0/data.csv"
NGI = ("data/ngi-frames --poses data/ngi-frames/ngi_xyz_opk.csv --camera data/ngi-frames/ngi_int_param.yaml "
       "--dtm data/ngi-frames/dem.tif --dtm-heights egm96")
NGI_MOVED = (f"{NGI} --poses-crs '+proj=tmerc +lon_0=25 +x_0=-160 +y_0=120 +datum=WGS84' --no-mosaic "
             "--basemap data/ngi-frames/sentinel2_b432_byte.tif")
RIDGE_ON_MAP = (f"{RIDGE} --no-mosaic --aid sequential,terrain "
                "--dtm work/map.tif --dtm-heights ellipsoid --dtm-sigma 2.5")
TELEMETRY = ("work/flight/frames --poses work/flight/poses.csv --camera work/flight/camera.yaml "
             "--dtm work/flight/dtm.tif --dtm-heights ellipsoid")

HONEST = at_least(0.95)  # The share of errors within three sigma.
CONSISTENT = Aim(0.7, 1.4)  # NEES.
WITH_ALL_FAULTS = {"filter.nees": Aim(0.25, 3), "best.nees": Aim(0.25, 3)}
MODEST = {"timed.seconds": at_most(120), "timed.gigabytes": at_most(2)}
LOOP_UNDOES_DRIFT = {"drift.before_loop_m": at_least(500), "drift.after_loop_m": at_most(30)}
HELD_BY_TERRAIN = {"filter.rms_ned_m": at_most(5), "filter.max_m": at_most(12), "filter.within_3_sigma": HONEST}
RESPONSIVE = {"timed.run_stall_ms": at_most(100), "timed.cancel_s": at_most(1), "timed.preview_s": at_most(1),
              "timed.reopen_s": at_most(2)}
AHEAD_OF_COLMAP = {"timed.faster": at_least(20), "timed.faster_with_mosaic": at_least(3),
                   "matched_against_colmap": at_least(1), "timed.against_sift": at_most(2)}


def tracks(flight: str) -> list[Step]:
    return [track("filter", flight), track("best", flight)]


def mosaic(flight: str) -> Step:
    return score("mosaic", f"mosaic work/out/mosaic.tif {flight}.ground.tif")


def euroc(name: str, file: str) -> Step:
    return score(name, f"euroc work/out/{file} {EUROC_TRUTH}")


def rough_tracks(flight: str, faults: str, options: str, *more: Step) -> Step:
    return over_rough_seeds(flight, faults, run(f"work/flight {options} --no-mosaic --threads 1"), *tracks(flight), *more)


def on_telemetry(name: str, arguments: str) -> list[Step]:
    return [run(arguments, name), score(name, f"mosaic work/{name}/mosaic.tif {SCAN}.ground.tif"), stated(name)]


def formation(aids: str) -> list[Step]:
    return [run(f"{FORMATION} --aid {aids}"), follower_excess(FORMATION, lag_s=20, from_s=40),
            traffic("leader", "follower"),
            *(track(which, f"{FORMATION}/{vehicle}", name=f"{vehicle}.{which}", out=f"out/{vehicle}")
              for vehicle in ("leader", "follower") for which in ("filter", "best"))]


def rewritten(name: str, inputs: str) -> list[Step]:
    return [run(f"{inputs} --no-mosaic --camera {LOOP}/flight.yaml", name), track("best", LOOP, name=name, out=name),
            score(f"{name}.from_folder", f"trajectory work/{name}/trajectory.csv work/folder/trajectory.csv")]


def orbit(jump: tuple[int, int] = (0, 0)) -> list[Step]:
    return [simulated("tests/bench/orbit_flight.yaml", 90), positioned_photos("work/flight-90", [90, 53, 0], jump),
            run("work/flight --poses work/positions.csv"),
            score("cameras", "cameras work/out/cameras.csv work/cameras.csv")]


def growth(short: int, long: int, options: str = "") -> list[Step]:
    """Runs two sizes of a rendered flight."""
    return [run(f"work/flight-{short} --threads 2 {options}".strip(), "short"),
            run(f"work/flight-{long} --threads 2 {options}".strip(), "long"),
            ratio("timed.time_ratio", "timed.long.seconds", "timed.short.seconds"),
            ratio("timed.memory_ratio", "timed.long.gigabytes", "timed.short.gigabytes")]


def beside_colmap(photos: str) -> list[Step]:
    return [baselines(photos), run(f"{photos} --threads 2 --no-mosaic", "cameras"),
            run(f"{photos} --threads 2", "whole"),
            colmap(photos, beside="cameras"), fleet("whole", frames_an_hour=1800),
            ratio("timed.faster", "timed.colmap.seconds", "timed.cameras.seconds"),
            ratio("timed.faster_with_mosaic", "timed.colmap.seconds", "timed.whole.seconds"),
            ratio("timed.against_sift", "timed.cameras.seconds", "timed.sift_s"),
            ratio("matched_against_colmap", "cameras.frames_matched", "colmap.frames_matched")]


CASES = [
    Case("brighton", "flights",
         [run(BRIGHTON), score("cameras", "cameras work/out/cameras.csv data/brighton-cameras.csv")],
         MODEST | {"frames_matched": at_least(18), "reprojection_rms_px": at_most(1),
                   "cameras.shape_rms_m": at_most(0.3),
                   "cameras.attitude_max_deg": at_most(3)}),
    Case("seneca", "flights", [run(SENECA)],
         MODEST | {"frames_matched": at_least(58), "reprojection_rms_px": at_most(1)}),
    Case("euroc", "flights trust",
         [run(EUROC), euroc("filter", "filtered.csv"), euroc("best", "trajectory.csv"), aligned_errors(EUROC_TRUTH)],
         MODEST | {"filter.rms_m": at_most(1), "best.rms_m": at_most(0.1), "filter.within_3_sigma": HONEST,
                   "best.within_3_sigma": HONEST}),
    Case("loop", "flights smoother", [run(LOOP), *tracks(LOOP), mosaic(LOOP)],
         {"mosaic.found": at_least(0.95), "mosaic.offset_p95_m": at_most(1.5), "best.rms_m": at_most(1),
          "best.within_3_sigma": HONEST}),
    Case("loop-gnss", "flights", [run(f"{LOOP} --aid gnss,sequential"), mosaic(LOOP)],
         MODEST | {"mosaic.found": at_least(0.95), "mosaic.offset_p95_m": at_most(4)}),
    Case("loop-sequential", "flights", [run(f"{LOOP} --aid sequential"), *tracks(LOOP)],
         MODEST | {"filter.drift_rms_m": at_most(25), "filter.within_3_sigma": HONEST}),
    Case("loop-images", "flights smoother", [run(f"{LOOP} --aid sequential,loop"), *tracks(LOOP), first_loop(LOOP)],
         {"drift.at_end_m": at_most(8), "filter.within_3_sigma": HONEST, "best.drift_rms_m": at_most(6),
          "best.within_3_sigma": HONEST}),
    Case("loop-loops", "flights", [run(f"{LOOP} --aid loop"), *tracks(LOOP), first_loop(LOOP)], LOOP_UNDOES_DRIFT),
    Case("loop-triplet", "flights", [run(f"{LOOP} --aid none --triplet 4,8,212"), first_loop(LOOP)], LOOP_UNDOES_DRIFT),
    Case("scan-gnss", "flights", [run(f"{SCAN} --aid gnss,mosaic"), mosaic(SCAN)],
         {"frames_matched": at_least(475), "reprojection_rms_px": at_most(1), "mosaic.found": at_least(0.95),
          "mosaic.offset_p95_m": at_most(10), "mosaic.covered_km2": at_least(3.5),
          "mosaic.distortion_p95_m": at_most(5),
          "mosaic.likeness": at_least(0.85), "timed.seconds": at_most(100)}),
    Case("ideal", "flights", [run("flights/ideal --aid none"), track("filter", "flights/ideal")],
         MODEST | {"filter.max_m": at_most(0.5)}),

    Case("town", "surfaces",
         [run("flights/town/photos"), run("flights/town/photos --no-mosaic", "cameras"),
          score("mosaic", "ortho work/out/mosaic.tif flights/town/ortho.tif"), surface("flights/town/surface.tif"),
          without_offset("flights/town/ortho.tif"), ratio("timed.time_ratio", "timed.seconds", "timed.cameras.seconds")],
         {"mosaic.found": at_least(0.98), "mosaic.distortion_p95_m": at_most(0.25), "surface.covered": at_least(0.95),
          "surface.error_p50_m": at_most(0.1), "surface.error_p90_m": at_most(0.5), "timed.time_ratio": at_most(5),
          "timed.gigabytes": at_most(1.5)}),
    Case("tuniu", "surfaces", [run("data/tuniu/photos"), measured_cells("data/tuniu/dsm.tif")],
         {"frames_matched": at_least(4), "measured.error_p50_m": at_most(0.5)}),
    Case("surface-growth", "surfaces",
         [*(simulated("tests/bench/survey_flight.yaml", seconds) for seconds in (60, 600)),
          surface_alone("short", "work/flight-60"), surface_alone("long", "work/flight-600"),
          ratio("timed.time_ratio", "timed.long.seconds", "timed.short.seconds"),
          ratio("timed.memory_ratio", "timed.long.gigabytes", "timed.short.gigabytes")],
         {"timed.time_ratio": at_most(12), "timed.memory_ratio": at_most(2)}),

    Case("desk", "window", [desk(LOOP, "4,8,212")],
         {"keyframes.within_ce90": Aim(0.8, 0.98), "between.within_ce90": Aim(0.8, 0.98), "changes.found": at_least(9),
          "changes.false": at_most(2), "mark.mended_m": at_most(30), "timed.played": at_least(0.98),
          "timed.step_ms": at_most(100), "timed.pan_ms": at_most(40)}),
    Case("window-loop", "window", [window(LOOP, "4,8,212")], RESPONSIVE | {"timed.track_s": at_most(3)}),
    Case("window-brighton", "window", [window(BRIGHTON, "6,7,17")], RESPONSIVE),

    # A single pass of a published form loses the track, so it has no aim.
    *(Case(f"euroc-{form}-{name}", "forms",
           [run(f"{EUROC} --constraint {form} {options}"), euroc("filter", "filtered.csv")],
           {} if name == "one-pass" else {"filter.rms_m": at_most(1)})
      for form in ("reprojection", "three-view", "trifocal")
      for name, options in (("sequential", "--aid sequential"), ("loops", "--aid sequential,loop"),
                            ("one-pass", "--iterations 1"))),

    Case("scan-tracks", "scans", [run(f"{SCAN} --aid mosaic --scan-method tracks"), track("filter", SCAN)],
         {"filter.drift_rms_ned_m[1]": at_most(45), "filter.end_sigma_ned_m[1]": at_most(115),
          "filter.within_3_sigma": HONEST, "timed.seconds": at_most(100)}),
    Case("scan-mosaic", "scans", [run(f"{SCAN} --aid mosaic --scan-method mosaic"), track("filter", SCAN)]),
    Case("scan-two-view", "scans", [run(f"{SCAN} --aid mosaic --scan-method two-view"), track("filter", SCAN)]),

    Case("ridge-terrain", "fixes",
         [run(f"{RIDGE} --no-mosaic --aid sequential,terrain"), track("filter", RIDGE, "--from 10")],
         HELD_BY_TERRAIN),
    Case("ridge-two-frame", "fixes",
         [run(f"{RIDGE} --no-mosaic --aid terrain --terrain-method two-frame"), track("filter", RIDGE, "--from 10")]),
    Case("loop-terrain", "fixes",
         [run(f"{LOOP} --no-mosaic --aid sequential,terrain"), track("filter", LOOP, "--from 60")],
         HELD_BY_TERRAIN),
    Case("scan-terrain", "fixes smoother",
         [run(f"{SCAN} --no-mosaic --aid mosaic,terrain"), *tracks(SCAN),
          track("filter", SCAN, "--from 50", "settled")],
         {"filter.end_ned_m": Aim(-50, 50), "filter.within_3_sigma": HONEST}),
    *(Case(f"{name}-basemap", "fixes",
           [coarse_basemap(f"{flight}.ground.tif"),
            run(f"{flight} --no-mosaic --aid {aid},basemap --basemap work/map.tif"),
            track("filter", flight, f"--from {from_s}")], aims)
      for name, flight, aid, from_s, aims in (
          ("loop", LOOP, "sequential", 0, {"filter.rms_m": at_most(5), "filter.within_3_sigma": HONEST}),
          ("ridge", RIDGE, "sequential", 10, {}), ("scan", SCAN, "mosaic", 10, {}))),
    Case("loop-anywhere", "fixes",
         [wide_map(LOOP, (RIDGE, SCAN), side_m=10_000), without_start(LOOP),
          run("work/flight --no-mosaic --aid sequential,loop,basemap --basemap work/map.tif"), *tracks(LOOP)],
         {"timed.seconds": at_most(60), "filter.rms_m": at_most(3), "best.rms_m": at_most(3),
          "best.within_3_sigma": HONEST}),
    *(Case(f"{flight.removeprefix('flights/')}-wrong-{kind}", "wrong_maps",
           [wrong_maps(flight, f"{aid},{kind}", count, others if kind == "basemap" else ())],
           {"maps_that_fixed": at_most(0)})
      for flight, aid, count, others in ((LOOP, "sequential", 33, (RIDGE, SCAN)), (RIDGE, "sequential", 34, (LOOP, SCAN)),
                                         (SCAN, "mosaic", 33, (LOOP, RIDGE)))
      for kind in ("terrain", "basemap")),
    Case("ridge-flat", "fixes", [flat_model(f"{RIDGE}/dtm.tif"), run(RIDGE_ON_MAP), track("filter", RIDGE)],
         {"filter.within_3_sigma": HONEST, "map_fixes": at_most(0)}),
    Case("ridge-reversed", "fixes", [reversed_model(f"{RIDGE}/dtm.tif"), run(RIDGE_ON_MAP), track("filter", RIDGE)],
         {"filter.within_3_sigma": HONEST, "map_fixes": at_most(0)}),
    Case("ridge-huge", "fixes", [huge_model(f"{RIDGE}/dtm.tif"), run(RIDGE_ON_MAP), track("filter", RIDGE)]),
    Case("ngi-overlap", "fixes", [frames_apart(NGI, frames=4)], {"worst_px": at_most(2)}),
    Case("ngi", "fixes", [run(NGI), from_survey(NGI)]),
    *(Case(f"ngi-{name}", "fixes", [run(f"{NGI_MOVED} {options}"), from_survey(NGI)])
      for name, options in (("gnss-terrain", "--aid gnss,terrain"), ("terrain", "--aid terrain"),
                            ("two-frame", "--aid gnss,terrain --terrain-method two-frame --position-sigma 100"),
                            ("gnss-basemap", "--aid gnss,sequential,basemap"), ("basemap", "--aid basemap"))),

    Case("formation-cooperative", "vehicles", formation("cooperative"),
         {"follower.excess_m": at_most(30), "leader.filter.within_3_sigma": HONEST,
          "follower.filter.within_3_sigma": HONEST}),
    Case("formation-sequential", "vehicles", formation("sequential,cooperative")),

    Case("loop-outage", "smoother",
         [run(f"{LOOP} --no-mosaic --aid gnss,sequential,loop --deny-gnss 60:180"),
          track("filter", LOOP, "--from 60 --to 180"), track("best", LOOP, "--from 60 --to 180")],
         {"best.rms_m": at_most(3), "best.within_3_sigma": HONEST}),
    Case("loop-late", "smoother",
         [late_frames(LOOP, by_s=0.11), run("work/flight --no-mosaic"), *tracks(LOOP), time_offset()],
         {"best.rms_m": at_most(3), "best.within_3_sigma": HONEST, "time_offset.is_refined": at_least(1),
          "warnings": at_least(1)}),
    Case("loop-pulled", "smoother",
         [pulled_fixes(LOOP, from_s=100), run("work/flight --no-mosaic"), *tracks(LOOP), gnss_faults()],
         {"best.rms_m": at_most(3), "best.within_3_sigma": HONEST, "gnss.faults": at_least(1)}),
    Case("ridge", "smoother", [run(f"{RIDGE} --no-mosaic"), *tracks(RIDGE)]),
    Case("scan", "smoother", [run(f"{SCAN} --no-mosaic"), *tracks(SCAN)]),
    *(Case(f"smooth-{seconds}", "smoother",
           [simulated("tests/bench/long_flight.yaml", seconds),
            run(f"work/flight-{seconds} --no-mosaic --aid gnss,sequential"),
            *tracks(f"work/flight-{seconds}")]) for seconds in (200, 1600)),

    Case("loop-antenna", "rigs",
         [antenna_fixes(LOOP, [-1.2, 0.6, -1.2], sigma_m=0.02), run("work/flight --no-mosaic"), *tracks(LOOP)],
         {"best.rms_m": at_most(0.1), "best.within_3_sigma": HONEST}),
    *(Case(f"loop-{name}", "rigs",
           [rough_camera(LOOP, f"{{width: 640, height: 480, fov_deg: {fov}}}"), run("work/flight --no-mosaic"),
            *tracks(LOOP)], {"best.rms_m": at_most(1.5), "best.within_3_sigma": HONEST})
      for name, fov in (("too-wide", 59.0), ("too-narrow", 39.3))),
    Case("fisheye", "rigs",
         [command("bash cases/photos/fisheye/make.sh data/. work/case"), run("work/case/photos"), lens_and_ground()],
         {"share_matched": at_least(1), "focal_px": Aim(370.5, 393.5), "ground_range_m": at_most(1)}),
    Case("euroc-in-motion", "rigs",
         [late_start(EUROC, by_s=20), run("work/flight"), euroc("filter", "filtered.csv"),
          euroc("best", "trajectory.csv")], {"best.rms_m": at_most(0.2)}),
    Case("orbit", "rigs", orbit(), {"share_matched": at_least(0.95), "cameras.attitude_max_deg": at_most(1)}),
    Case("orbit-jump", "rigs", [*orbit(jump=(14, 22)), gnss_faults()],
         {"gnss.faults": Aim(1, 1), "gnss.fixes_left_out": Aim(8, 8), "cameras.attitude_max_deg": at_most(1)}),

    *(Case(f"rough-{name}", "trust", [rough_tracks(LOOP, "gnss", f"--aid {aids}")],
           {"filter.nees": Aim(0.5, 2), "best.nees": Aim(0.5, 2)})
      for name, aids in (("gnss", "gnss"), ("gnss-images", "gnss,sequential"))),
    *(Case(f"rough-{flight.removeprefix('flights/')}", "trust",
           [rough_tracks(flight, "", "", error_of_fixes()), ratio("best.against_fixes", "best.rms_m", "fixes.rms_m")],
           WITH_ALL_FAULTS | {"best.against_fixes": at_most(1)}) for flight in (LOOP, SCAN)),
    Case("rough-ridge", "trust", [rough_tracks(RIDGE, "", "")], WITH_ALL_FAULTS),
    Case("rough-telemetry", "trust",
         [over_rough_seeds(SCAN, "telemetry", *on_telemetry("none", f"{TELEMETRY} --aid none"),
                           *on_telemetry("model", TELEMETRY), *on_telemetry("alone", TELEMETRY.partition(" --dtm")[0])),
          *(ratio(f"{name}.against_none", f"{name}.offset_p95_m", "none.offset_p95_m") for name in ("model", "alone"))],
         {"model.against_none": at_most(1), "model.distortion_p95_m": at_most(3), "alone.against_none": at_most(1.2)}),
    Case("rough-gimbal", "trust",
         [over_rough_seeds(SCAN, "gimbal", run("work/flight --aid gnss,mosaic"), mosaic(SCAN), stated()),
          ratio("against_ce90", "mosaic.offset_p90_m", "mosaic_ce90_m")], {"against_ce90": Aim(0.2, 1.5)}),
    Case("rough-optics", "trust", [over_rough_seeds(SCAN, "optics", run("work/flight --no-mosaic"))],
         {"share_matched": at_least(0.9)}),
    Case("garfield", "trust",
         [run("data/garfield-photos --no-mosaic"), score("cameras", "positions work/out/cameras.csv data/garfield-tags.csv"),
          stated()], {"share_matched": at_least(0.95), "cameras.rms_m": at_most(4)}),

    Case("aphill-short", "recordings", [run(f"{VIDEO}/aphill_short.ts"), mosaic_centre(38.245545, -77.354007)],
         {"share_matched": at_least(0.95)}),
    Case("aphill-klv", "recordings", [run(f"{VIDEO}/aphill_klv_10s.ts"), mosaic_centre(38.184995, -77.357678)],
         {"share_matched": at_least(0.95)}),
    Case("aphill-orbit", "recordings", [run(f"{VIDEO}/aphill_240_1fps_crf32.mp4")],
         {"share_matched": at_least(0.95), "timed.seconds": at_most(310), "timed.gigabytes": at_most(2)}),
    Case("sample-stream", "recordings", [run(f"{VIDEO}/sample-stream.ts")]),
    Case("log171", "recordings", [outages("data/logs/log171.bin")], {"withheld.best.within_3_sigma": HONEST}),
    Case("walk", "recordings", [outages("data/logs/walk")], {"withheld.best.within_3_sigma": HONEST}),
    Case("loop-rewritten", "recordings",
         [command(f"bin/triptych-rewrite {LOOP} work/copies"),
          run(f"{LOOP} --no-mosaic --aid gnss,sequential,loop", "folder"),
          *rewritten("bag", "work/copies/flight.bag"),
          *rewritten("video", "work/copies/flight.mp4 --log work/copies/flight.ulg")],
         {"bag.from_folder.rms_m": at_most(0.25), "video.from_folder.rms_m": at_most(0.25)}),

    Case("three-view-loop", "studies",
         [study("three-view-loop"), errors("427", "rms_ned_m nees"), errors("830", "rms_ned_m nees")],
         {"default.427.rms_ned_m": at_most(125), "default.830.rms_ned_m": at_most(125), "default.427.nees": CONSISTENT,
          "default.830.nees": CONSISTENT, "timed.seconds": at_most(60)}),
    Case("trifocal-loop", "studies",
         [study("trifocal-loop"), errors("210", "rms_m rms_ned_m nees attitude_deg tilt_deg gyro_bias_z_deg_s"),
          sweep("points", "study.points", "rms_m", "default trifocal three-view"),
          ratio("against_trifocal", "default.210.rms_m", "trifocal.210.rms_m"),
          ratio("against_three_view", "default.210.rms_m", "three-view.210.rms_m")],
         {"default.210.rms_m": at_most(1), "default.210.tilt_deg": at_most(0.3), "against_trifocal": at_most(1),
          "against_three_view": at_most(1)}),
    Case("loiter", "studies",
         [study("loiter"), errors("all", "nees nees_range least_sigma_against_first"), errors("3000-4000", "nees"),
          errors("end", "sigma_ned_m")],
         {"default.all.nees": CONSISTENT, "default.3000-4000.nees": CONSISTENT,
          "default.all.least_sigma_against_first": at_least(1)}),

    Case("mosaic-scan", "scan_studies",
         [study("mosaic-scan"), errors("55-100", "rms_ve_m_s rms_vd_m_s rms_roll_deg"),
          errors("100", "rms_accel_bias_z_mg"),
          errors("all", "nees"), sweep("fov", "camera.fov_deg", "rms_ve_m_s rms_vd_m_s", "default mosaic two-view"),
          ratio("against_inertial", "default.55-100.rms_ve_m_s", "inertial.55-100.rms_ve_m_s"),
          ratio("against_mosaic", "default.55-100.rms_ve_m_s", "mosaic.55-100.rms_ve_m_s"),
          ratio("mosaic_against_two_view", "mosaic.55-100.rms_ve_m_s", "two-view.55-100.rms_ve_m_s")],
         {"against_inertial": at_most(0.5), "against_mosaic": at_most(1), "mosaic_against_two_view": at_most(1),
          "default.all.nees": CONSISTENT}),
    Case("mosaic-loop", "scan_studies",
         [study("mosaic-loop"), *(errors(t, "rms_m rms_ned_m nees") for t in ("23", "404", "405")),
          ratio("against_first_seen", "default.405.rms_m", "default.23.rms_m")], {"against_first_seen": at_most(1.25)}),
    Case("go-home", "scan_studies",
         [study("go-home"), *(errors(t, "rms_ned_m") for t in ("0", "100", "180", "305")), errors("all", "nees")]),
    Case("scan-motion", "scan_studies", [scan_motion()]),

    Case("terrain-flight", "terrain_studies",
         [study("terrain-flight"), errors("all", "rms_ned_m nees nees_range"),
          sweep("height", "trajectory.height_m", "rms_ned_m worst_ned_m nees", "default two-frame"),
          sweep("pixels", "camera.width + camera.height", "rms_ned_m worst_ned_m nees", "default two-frame")],
         {"default.all.rms_ned_m": at_most(10), "default.all.nees": CONSISTENT}),
    Case("terrain-sweep", "terrain_studies",
         [study("terrain-sweep"), errors("end", "rms_m"),
          *(sweep(name, parameter, "fix_rms_position_m fix_sigma_position_m", "two-frame") for name, parameter in (
              ("points", "study.points"), ("pixels", "camera.width + camera.height"),
              ("grid", "study.terrain.spacing_m"),
              ("relief", "ground.relief_m"), ("baseline", "trajectory.speed_m_s")))]),

    Case("formation", "vehicle_studies",
         [study("formation"), errors("end", "rms_m nees", "leader follower"), errors("all", "nees"),
          follower_against_leader(),
          errors("all", "nees_range", "follower"), errors("end", "accel_bias_mg gyro_bias_deg_h", "follower")],
         {"against_leader.after_updates": at_most(1.1), "default.all.nees": CONSISTENT}),
    Case("holding-pattern", "vehicle_studies",
         [study("holding-pattern"), errors("end", "rms_m nees", "first second"), errors("all", "nees", "first second"),
          errors("all", "nees_extremes")],
         {"default.first.all.nees": CONSISTENT, "default.second.all.nees": CONSISTENT}),
    Case("swarm", "vehicle_studies",
         [study("swarm"), errors("end", "rms_m largest_rms_m"), errors("all", "nees nees_range"), against_inertial(),
          update_costs(),
          ratio("timed.late_against_early", "timed.default.update_ms[-1]", "timed.default.update_ms[0]")],
         {"worst_against_inertial": at_most(1), "default.all.nees": Aim(0.5, 1.7),
          "timed.late_against_early": at_most(2)}),

    Case("colmap-brighton", "speed photos", beside_colmap(BRIGHTON), AHEAD_OF_COLMAP),
    Case("colmap-seneca", "speed photos", beside_colmap(SENECA), AHEAD_OF_COLMAP),
    Case("flight", "speed", [run(f"{LOOP} --threads 2"), against_flight(LOOP)],
         {"timed.faster_than_flight": at_least(5)}),
    Case("length", "speed growth",
         [*(simulated("tests/bench/survey_flight.yaml", seconds) for seconds in (230, 2300)), *growth(230, 2300),
          fleet("long", 3600)],
         {"timed.time_ratio": at_most(12), "timed.memory_ratio": at_most(2)}),
    Case("laps", "speed growth",
         [*(simulated("tests/bench/racetrack_flight.yaml", laps) for laps in (1, 11)), *growth(1, 11)],
         {"timed.time_ratio": at_most(12), "timed.memory_ratio": at_most(2)}),
    Case("grid", "speed growth",
         [*(photo_grid("tests/bench/grid_flight.yaml", photos) for photos in (500, 5000)),
          *growth(500, 5000, "--no-mosaic"),
          *(track("best", f"work/flight-{photos}", name=f"{out}_track", out=out)
            for photos, out in ((500, "short"), (5000, "long"))),
          ratio("error_ratio", "long_track.rms_m", "short_track.rms_m")],
         {"timed.time_ratio": at_most(12), "timed.long.gigabytes": at_most(3), "error_ratio": at_most(1.1)}),
    Case("hours", "speed growth",
         [simulated("tests/bench/hours_flight.yaml", 18), run("work/flight-18 --threads 2"),
          against_flight("work/flight-18"), track("best", "work/flight-18")],
         {"timed.faster_than_flight": at_least(10), "timed.gigabytes": at_most(2), "best.within_3_sigma": at_least(0.95)}),
    Case("mosaic", "speed", [large_mosaic(SENECA, side=50_000), panning()],
         {"timed.gigabytes": at_most(1.5), "timed.panning.gigabytes": at_most(1.5),
          "timed.panning.longest_ms": at_most(100)}),
    Case("threads", "speed", [two_threads(brighton=BRIGHTON, seneca=SENECA, loop=LOOP)],
         {figure: aim for name in ("brighton", "seneca", "loop")
          for figure, aim in ((f"timed.{name}.speedup", at_least(1.7)), (f"{name}.files_that_differ", at_most(0)))}),
    Case("preview", "speed", [first_mosaic(BRIGHTON, SENECA, LOOP)], {"timed.first_s": at_most(2)}),

    Case("tests", "checks", [test_suite(kills=100)], {"not_passed": at_most(0), "passed": at_least(1)}),
    Case("slurm", "checks", [slurm_checks()]),
]
