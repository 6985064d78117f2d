#!/usr/bin/env python3
"""Writes the sample shapes into the folder that holds this script."""

import itertools
import json
import math
import random
from pathlib import Path
from typing import Callable, Iterable

Point = tuple[float, float]
Vector = tuple[float, float, float]
Face = tuple[int, ...]

FOLDER = Path(__file__).parent

# A silhouette is the union of its parts. A part is a closed curve through "x,y" points, smooth
# except at those marked with "*".
HORSE = [
    # Head, neck and trunk.
    """800,103 834,126 864,172 898,226 920,260 920,283 904,297 890,293* 878,299 862,281
       834,257 803,243 776,207* 756,254 742,314 738,362 743,405 728,455 688,490 620,507
       530,511 445,493 385,466 300,470 230,424 215,362 235,311 280,283 335,276 410,290
       480,302 545,292 590,266 636,208 696,146 754,111""",
    # Ears.
    "790,112* 792,80 808,52* 817,82 814,116*",
    "808,116* 820,88 841,68* 840,98 828,126*",
    # Mane.
    """796,106* 748,90 690,98* 708,108* 672,118 634,146* 656,146* 622,170 594,208* 614,202*
       588,234 548,262* 574,262* 560,288* 660,230*""",
    # Hind legs.
    """380,400 388,468 352,528 296,580 264,626 244,680 233,732 238,762 250,778* 262,802* 210,802*
       210,778* 200,752 207,720 214,662 213,616 216,590* 240,556 247,505 232,450 217,390 260,350""",
    """420,430 428,486 408,544 380,600 380,644 396,696 414,742 430,764 443,778* 460,802* 408,802*
       403,780* 387,760 381,728 359,672 337,628 328,602* 336,566 322,516 290,460 330,410""",
    # Forelegs.
    """700,420 690,490 670,560 657,612 656,640 647,668 641,730 647,760 658,778* 673,802* 621,802*
       620,779* 610,755 615,724 618,668 617,630 616,590 608,535 600,495 620,420""",
    """715,430 748,486 796,526 822,548 824,578 808,622 796,662 784,684 776,700* 760,728* 729,692*
       748,676* 762,654 777,624 787,582* 752,566 700,538 655,500 660,440""",
    # Tail.
    """262,296* 214,288 166,310 134,366 120,444 100,516 66,570* 104,552* 88,612* 126,576*
       124,630* 164,560 186,480 190,404 202,354 232,338*""",
]

HAND = [
    """300,900* 304,820 296,752 252,690 200,620 160,552 116,500 86,462 96,432 136,430 190,466
       232,520 276,552 302,520 304,450 288,370 266,280 246,186 252,146 282,138 308,168 336,260
       368,356 384,388 398,356 400,250 402,140 412,88 440,74 466,92 474,146 478,256 482,360
       494,392 510,364 532,270 554,178 574,138 602,134 620,162 612,220 594,310 578,404 586,434
       606,414 642,350 676,290 702,268 726,280 728,314 698,380 662,456 640,520 626,610 598,700
       562,766 552,826 554,900* 428,912""",
]

BIRD = [
    # Beak, head, body and tail.
    """904,392* 856,372* 834,344 796,334 752,352 700,392 620,430 520,486 420,548 330,572 200,584
       96,578* 110,612 140,628* 104,650* 128,680 168,684* 146,720* 186,738 224,724* 222,768*
       300,716 380,660 456,640 560,640 664,606 748,540 800,462 826,422 854,406*""",
    # The near wing, with its flight feathers.
    """720,420* 676,344 640,256 580,190 470,136 330,92 196,44* 226,104 300,150* 186,132* 232,184
       312,210* 206,214* 256,256 334,268* 244,290* 296,320 366,322* 296,360* 346,378 404,370*
       354,420* 400,428 444,412* 410,468* 448,468 480,452* 470,520* 560,540*""",
    # The far wing.
    """716,440* 738,320 762,240 760,160 734,84 706,24* 690,74 696,128* 650,66* 646,116 666,166*
       612,122* 616,170 640,226* 600,290* 640,420*""",
]

BUTTERFLY_HALF = [
    """500,372* 560,270 660,168 790,108 896,104 924,160 890,250 850,340 800,410 700,436
       500,446*""",
    """500,420* 680,420 780,462 818,540 796,616 760,650 768,706 782,762 758,772 728,716 700,686
       640,680 570,620 524,530 500,490*""",
    "500,268 522,280 524,312 534,370 530,450 526,560 500,640 486,450",
    "504,280* 520,210 552,150 580,118 600,116 598,136 564,162 533,216 516,284*",
]
BUTTERFLY_SPOTS = [(790, 214, 46), (706, 316, 28), (690, 548, 44)]

LEAF_HALF = """500,40* 530,140 574,196* 632,168* 606,270 596,372 628,384 680,330 712,262* 748,304*
    820,292 908,250* 866,350 846,420* 892,452* 790,510 716,580 724,616 786,672* 660,668 560,648
    514,650* 514,760 522,880* 500,884"""


def parse(text: str) -> list[tuple[Point, bool]]:
    points = []
    for word in text.split():
        x, y = word.rstrip("*").split(",")
        points.append(((float(x), float(y)), word.endswith("*")))
    return points


def mirror(text: str) -> list[str]:
    return [f"{1000 - x:g},{y:g}{'*' * corner}" for (x, y), corner in reversed(parse(text))]


def spline(text: str) -> str:
    """SVG path data: cubics whose tangents bisect the neighbouring chords."""
    points = parse(text)

    def handle(index: int, towards: int) -> Point:
        (x, y), corner = points[index % len(points)]
        ahead = points[(index + towards) % len(points)][0]
        behind = points[(index - towards) % len(points)][0]
        forth, back = math.dist((x, y), ahead), math.dist((x, y), behind)
        dx = (ahead[0] - x) / forth + (0 if corner else (x - behind[0]) / back)
        dy = (ahead[1] - y) / forth + (0 if corner else (y - behind[1]) / back)
        reach = forth * (0.2 if corner else 0.35) / math.hypot(dx, dy)
        return x + reach * dx, y + reach * dy

    data = "M%g %g" % points[0][0]
    for i in range(len(points)):
        end = points[(i + 1) % len(points)][0]
        data += "C%.1f %.1f %.1f %.1f %g %g" % (*handle(i, 1), *handle(i + 1, -1), *end)
    return data + "Z"


def polygon(points: Iterable[Point]) -> str:
    return "M" + "L".join("%.1f %.1f" % point for point in points) + "Z"


def circle(x: float, y: float, radius: float) -> str:
    arc = f"a{radius} {radius} 0 1 0"
    return f"M{x - radius:.1f} {y:.1f}{arc} {2 * radius} 0{arc} {-2 * radius} 0Z"


def write(name: str, lines: Iterable[str]) -> None:
    (FOLDER / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_svg(name: str, box: str, paths: list[str], stroked: Iterable[str] = ()) -> None:
    pen = 'fill="none" stroke="#000" stroke-width="74" stroke-linecap="round"'
    write(name, [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}">',
                 *(f'  <path fill-rule="evenodd" d="{data}"/>' for data in paths),
                 *(f'  <path {pen} d="{data}"/>' for data in stroked),
                 "</svg>"])


def write_list(name: str, points: Iterable[Point]) -> None:
    write(name, ["x,y", *(f"{round(x, 3) + 0:g},{round(y, 3) + 0:g}" for x, y in points)])


def polar(radius: float, angle: float, centre: float = 0) -> Point:
    return centre + radius * math.cos(angle), centre + radius * math.sin(angle)


def butterfly() -> list[str]:
    paths = []
    for flip in (False, True):
        parts = [spline(" ".join(mirror(part)) if flip else part) for part in BUTTERFLY_HALF]
        for x, y, radius in BUTTERFLY_SPOTS:
            parts[y > 440] += circle(1000 - x if flip else x, y, radius)
        paths += parts
    return paths


def gear() -> str:
    teeth, profile = 14, [(0, 372), (0.13, 372), (0.2, 412), (0.31, 462), (0.5, 464), (0.69, 462),
                          (0.8, 412), (0.87, 372)]
    data = polygon(polar(radius, math.tau * (tooth + share) / teeth, 500)
                   for tooth in range(teeth) for share, radius in profile)
    for hole in range(5):
        data += circle(*polar(212, math.tau * (hole / 5 - 0.25), 500), 84)
    return data + circle(500, 500, 60)


def write_flat_samples() -> None:
    write_svg("horse.svg", "60 45 870 765", [spline(part) for part in HORSE])
    write_svg("hand.svg", "60 65 700 855", [spline(part) for part in HAND])
    write_svg("bird.svg", "85 15 830 760", [spline(part) for part in BIRD])
    write_svg("butterfly.svg", "70 90 860 690", butterfly())
    write_svg("leaf.svg", "80 30 840 860",
              [spline(" ".join([LEAF_HALF, *mirror(LEAF_HALF)[1:-1]]))])
    write_svg("gear.svg", "30 30 940 940", [gear()])
    write_svg("letters.svg", "20 20 960 560", [], [
        "M60 250C90 200 130 190 180 190H420",
        "M250 190C236 290 220 380 226 450C232 540 320 550 370 490",
        "M900 130C840 40 610 40 600 170C592 320 930 250 926 420C920 570 640 570 570 460"])

    write_list("star.csv", (polar(100, math.tau * (3 * i / 7 + 0.25)) for i in range(8)))
    turns = [math.tau * i / 240 for i in range(241)]
    write_list("trefoil.csv", ((40 * (math.sin(t) + 2 * math.sin(2 * t)),
                                40 * (math.cos(t) - 2 * math.cos(2 * t))) for t in turns))
    chance = random.Random(7)
    write_list("random.csv", ((chance.randrange(1000) / 10, chance.randrange(800) / 10)
                              for _ in range(60)))
    spiral = [polar(12 + 4.2 * i, i * math.tau / 10) for i in range(24)]
    write("spiral.tauscope", [json.dumps({
        "tauscope": 1,
        "paths": [{"kind": "open",
                   "vertices": [[round(x, 2), round(y, 2), True] for x, y in spiral]}]})])


def trace(free: set[tuple[int, int]], unit_length: float) -> list[list[list[float]]]:
    """The corners of the outlines of some unit squares, with the squares on the left."""
    following = {}
    for x, y in free:
        corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)]
        for side, beside in enumerate([(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y)]):
            if beside not in free:
                following[corners[side]] = corners[(side + 1) % 4]
    loops = []
    while following:
        loop = [min(following)]
        while (corner := following.pop(loop[-1])) != loop[0]:
            loop.append(corner)
        loops.append([[round(value * unit_length, 2) for value in here]
                      for before, here, after in zip(loop[-1:] + loop, loop, loop[1:] + loop)
                      if before[0] != after[0] and before[1] != after[1]])
    return loops


def squares(left: int, bottom: int, right: int, top: int) -> set[tuple[int, int]]:
    return set(itertools.product(range(left, right), range(bottom, top)))


def write_journey(name: str, loops: list[list[list[float]]], units: str, **settings: str) -> None:
    write(name, [json.dumps({
        "tauscope": 1,
        "settings": {key.strip("_").replace("_", "-"): text for key, text in settings.items()},
        "view": {"view": "geodesic"},
        "frame": {"units": units},
        "paths": [{"kind": "closed", "vertices": loop} for loop in loops]})])


def write_maze() -> None:
    """A random depth-first search, with a few more doors so that there is a choice of ways."""
    chance, columns, rows = random.Random(11), 12, 9
    free: set[tuple[int, int]] = set()

    def join(a: tuple[int, int], b: tuple[int, int]) -> None:
        low, high = min(a, b), max(a, b)
        free.update(squares(5 * low[0], 5 * low[1], 5 * high[0] + 4, 5 * high[1] + 4))

    trail, left = [(0, 0)], squares(0, 0, columns, rows) - {(0, 0)}
    while trail:
        x, y = trail[-1]
        if ways := sorted(left & {(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)}):
            trail.append(chance.choice(ways))
            left.remove(trail[-1])
            join((x, y), trail[-1])
        else:
            trail.pop()
    for _ in range(8):
        x, y = chance.randrange(columns - 1), chance.randrange(rows)
        join((x, y), (x + 1, y))
    write_journey("maze.tauscope", trace(free, 1), "", from_="2,2", to="57,42", tau_cells="3",
                  margin="0.03")


def write_floor_plan() -> None:
    """In decimetres. The short way is through narrow doors, and the roomy one through the hall."""
    rooms = [(0, 0, 48, 44), (50, 0, 108, 44), (110, 0, 160, 44), (0, 46, 160, 76),
             (0, 78, 58, 112), (60, 78, 104, 112), (106, 78, 160, 112)]
    doors = [(48, 18, 50, 25), (108, 14, 110, 21), (12, 44, 36, 46), (122, 44, 148, 46),
             (86, 44, 96, 46), (38, 76, 48, 78), (72, 76, 92, 78), (112, 76, 122, 78),
             (104, 96, 106, 104)]
    furniture = [(0, 0, 8, 24), (54, 36, 78, 44), (152, 22, 160, 40), (0, 90, 22, 106),
                 (66, 104, 98, 112), (132, 88, 150, 98)]
    free = set().union(*(squares(*box) for box in rooms + doors))
    loops = trace(free.difference(*(squares(*box) for box in furniture)), 0.1)
    for x, y, radius in [(7.9, 1.5, 0.8), (5.5, 6.6, 0.2), (10.5, 6.6, 0.2)]:
        turns = [-math.tau * i / 8 for i in range(8)]
        loops.append([[round(x + radius * math.cos(turn), 3), round(y + radius * math.sin(turn), 3),
                       True] for turn in turns])
    write_journey("floor-plan.tauscope", loops, "m", from_="2.4,3", to="13.6,3", tau_cells="3",
                  margin="0.03")


def write_mesh(name: str, vertices: list[Vector], faces: list[Face]) -> None:
    write(name, ["OFF", f"{len(vertices)} {len(faces)} 0",
                 *(" ".join(f"{round(value, 4) + 0:g}" for value in vertex) for vertex in vertices),
                 *(" ".join(map(str, (len(face), *face))) for face in faces)])


def unit(vector: Iterable[float]) -> Vector:
    x, y, z = vector
    length = math.hypot(x, y, z)
    return x / length, y / length, z / length


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def cube(cuts: int) -> tuple[list[Vector], list[Face]]:
    """The cube with corners ±1, each side cut into squares that face outward."""
    numbers: dict[Vector, int] = {}
    faces = []
    for axis, side, i, j in itertools.product(range(3), (-1, 1), range(cuts), range(cuts)):
        corners = []
        for u, v in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))[::side]:
            place = (side, (2 * u - cuts) / cuts, (2 * v - cuts) / cuts)
            vertex = (place[-axis], place[1 - axis], place[2 - axis])
            corners.append(numbers.setdefault(vertex, len(numbers)))
        faces.append(tuple(corners))
    return list(numbers), faces


def tube(path: Callable[[float], Vector], radius: float, rings: int,
         sides: int) -> tuple[list[Vector], list[Face]]:
    """A tube around a closed path that is nowhere upright."""
    vertices = []
    for ring in range(rings):
        t = math.tau * ring / rings
        ahead = unit(b - a for a, b in zip(path(t - 1e-4), path(t + 1e-4)))
        level = unit(cross(ahead, (0, 0, 1)))
        up = cross(level, ahead)
        for side in range(sides):
            u, v = polar(radius, math.tau * side / sides)
            x, y, z = (c + u * a + v * b for c, a, b in zip(path(t), level, up))
            vertices.append((x, y, z))
    faces = [tuple((ring + i) % rings * sides + (side + j) % sides
                   for i, j in ((0, 0), (1, 0), (1, 1), (0, 1)))
             for ring in range(rings) for side in range(sides)]
    return vertices, faces


def write_solid_samples() -> None:
    write_mesh("cube.off", *cube(1))

    # Equal angles keep the facets alike, and all within 0.2% of the radius.
    vertices, faces = cube(22)
    write_mesh("sphere.off", [unit(math.tan(value * math.pi / 4) for value in vertex)
                              for vertex in vertices], faces)

    sides = 96
    rims = [(*polar(1, math.tau * i / sides), z) for z in (-1, 1) for i in range(sides)]
    faces = []
    for a in range(sides):
        b = (a + 1) % sides
        faces += [(a, b, sides + b, sides + a), (b, a, 2 * sides),
                  (sides + a, sides + b, 2 * sides + 1)]
    write_mesh("cylinder.off", [*rims, (0, 0, -1), (0, 0, 1)], faces)

    write_mesh("torus.off", *tube(lambda t: (*polar(1, t), 0), 0.4, 64, 24))
    write_mesh("knot.off", *tube(
        lambda t: (*polar(1 + 0.45 * math.cos(3 * t), 2 * t), 0.5 * math.sin(3 * t)),
        0.24, 140, 16))


if __name__ == "__main__":
    write_flat_samples()
    write_maze()
    write_floor_plan()
    write_solid_samples()
