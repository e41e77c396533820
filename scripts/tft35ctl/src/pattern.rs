// SPDX-License-Identifier: GPL-2.0

//! The test pictures.

pub type Point = [u32; 2];

const WHITE: u32 = 0xff_ffff;
const GREY: u32 = 0x80_8080;
const COLOURS: [u32; 3] = [0x01_0000, 0x00_0100, 0x00_0001];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Pattern {
    /// A white border of one pixel, and a mark in the top left corner
    Border,
    /// Black and white pixels in turn, which show a wrong clock edge
    Chequerboard,
    /// Grey and black dots, which flicker unless VCOM is right
    Flicker,
    /// Ramps of grey, red, green and blue, which show the gamma
    Ramps,
    /// A ramp for each data line, which shows a crossed or stuck wire
    Lines,
}

impl Pattern {
    /// What a good picture looks like, and what a bad one means.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Border => {
                "Good: a thin white line along all four edges, and an F that reads normally at the top left.\n\
                 A missing edge means that the porches are wrong. A mirrored F needs a flip."
            }
            Self::Chequerboard => {
                "Good: a fine mesh that stands still, and is even grey from a distance.\n\
                 Sparkles or crawling columns mean the wrong clock edge, or wires that are too long."
            }
            Self::Flicker => {
                "Good: all four quarters are steady. Each suits another way of inverting the pixels.\n\
                 Watch the quarter that flickers most, and change VCOM until it flickers least."
            }
            Self::Ramps => {
                "Good: from the top, grey, red, green and blue, each brightening evenly to the right.\n\
                 Swapped red and blue need bgr-bus. Steps that merge at one end are a matter of gamma."
            }
            Self::Lines => {
                "Good: red, green and blue each have eight rows, for their data lines from the highest bit down.\n\
                 Each row brightens to the right, in twice as many steps as the row above it.\n\
                 A row that looks like the one above has a stuck or unwired line; 18 lines leave two such rows\n\
                 in each colour. A row that gets darker somewhere, or changes colour, has a crossed line."
            }
        }
    }

    /// The colour at a point, as 0xRRGGBB.
    pub fn colour(self, [x, y]: Point, [width, height]: Point) -> u32 {
        let level = x * 256 / width;

        match self {
            Self::Border => {
                let is_edge = x == 0 || y == 0 || x == width - 1 || y == height - 1;
                let is_letter = matches!((x / 8, y / 8), (2, 2..=6) | (3..=4, 2) | (3, 4));

                WHITE * u32::from(is_edge || is_letter)
            }
            Self::Chequerboard => WHITE * ((x + y) % 2),
            Self::Flicker => {
                // A dot is one colour of a pixel. They are inverted by rows, columns, dots or pairs of dots.
                let is_lit = |dot: u32| match (2 * x / width, 2 * y / height) {
                    (0, 0) => y % 2,
                    (_, 0) => dot % 2,
                    (0, _) => (dot + y) % 2,
                    _ => (dot + y / 2) % 2,
                };

                (0..)
                    .zip(COLOURS)
                    .map(|(dot, colour)| GREY & (colour * 0xff * is_lit(3 * x + dot)))
                    .sum()
            }
            Self::Ramps => {
                level * [0x01_0101, COLOURS[0], COLOURS[1], COLOURS[2]][(4 * y / height) as usize]
            }
            Self::Lines => {
                let row = 24 * y / height;
                let is_gap = 24 * (y + 1) / height > row;

                (level & (0xff80 >> (row % 8))) * COLOURS[row as usize / 8] * u32::from(!is_gap)
            }
        }
    }
}

/// The colour at a point of a picture that has only a cross at `centre`.
pub fn cross(centre: Point, [x, y]: Point) -> u32 {
    let [dx, dy] = [x.abs_diff(centre[0]), y.abs_diff(centre[1])];

    WHITE * u32::from(dx.min(dy) == 0 && dx.max(dy) <= 12)
}
