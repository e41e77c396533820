// SPDX-License-Identifier: GPL-2.0

//! AUO A035QN01 V3, 320x240.
//!
//! No source gives this panel's serial frame. The reset values already show a picture, so only
//! registers that are to differ from them are written, and a plain node never depends on our guess.

use super::*;
use crate::{
    abstractions::display::Timing,
    limits::Range, //
};

pub(crate) const MODEL: Model = Model {
    compatible: c"auo,a035qn01",
    vendor: &Vendor::AUO,
    size_mm: (70, 53),
    // VGL and AVDD may come in either order.
    rails: &[
        Rail::new(c"vdd-supply", Rail::LOGIC, 3000, 3600),
        Rail::new(c"vgl-supply", 1, -11_000, -8000),
        Rail::new(c"avdd-supply", 1, 4800, 5200),
        Rail::new(c"vgh-supply", 2, 14_000, 18_000),
    ],
    waits: Waits {
        // Reset must be held for more than 1 ms. Source: related chip.
        reset_hold: 1_001,
        ..Waits::DEFAULT
    },
    has_sleep_state: false,
    protocol: Protocol {
        // This frame and `encode` take the datasheet's register table literally. Source: assumed.
        frame: Frame::Register {
            bits: 12,
            encode,
            ask: None,
            assumed: true,
        },
        // A cycle of 60 ns.
        bus: spi::Requirements {
            max_hz: 16_666_666,
            select_ns: 20,
            gap_ns: 50,
        },
    },
    configure,
    describe,
};

/// A3 to A0, then D7 to D0.
pub(crate) fn encode(address: u8, value: u8) -> u16 {
    u16::from_be_bytes([address, value])
}

/// Data is sampled on the rising edge, and no register changes that. Source: related chip.
const ADJUSTABLE: Adjustable = Adjustable {
    syncs: true,
    clock_edge: false,
    sample_rising: true,
};

/// Clocks and lines from a sync edge to the first data, with STHP and STVP at zero.
const H_START: u32 = 68;
const NTSC_START: u32 = 18;
const PAL_START: u32 = 26;

/// A frame with more lines than this, half-way between the standards, is detected as PAL.
/// Source: assumed.
const MOST_NTSC_LINES: u32 = 287;

const fn limits(start: u32, lines: Range, rate_hz: Range) -> Limits {
    const MOST_CLOCKS: u32 = 432;

    Limits {
        // The datasheet has no maximum but the one that follows from the other limits.
        clock_hz: (6_000_000, MOST_CLOCKS * lines.1 * rate_hz.1),
        h: AxisLimits {
            sync: (5, MOST_CLOCKS),
            start: (H_START - 16, H_START + 15),
            total: (320, MOST_CLOCKS),
            ..AxisLimits::any(320)
        },
        v: AxisLimits {
            sync: (1, 5),
            start: (start - 8, start + 7),
            total: lines,
            rate_hz,
            ..AxisLimits::any(240)
        },
    }
}

const NTSC_LIMITS: Limits = limits(NTSC_START, (240, MOST_NTSC_LINES), (55, 70));
/// The timing table offers PAL although the electrical table stops at 55 Hz. So 50 Hz is allowed
/// here, and a frame may be as far above 312 lines as below. Source: assumed.
const PAL_LIMITS: Limits = limits(PAL_START, (MOST_NTSC_LINES + 1, 337), (50, 70));

const H: Axis = Axis::new(320, 20, 30, 38);
/// The standards have half a line more, which a progressive host cannot make.
const NTSC: Mode = Mode::new(&NTSC_LIMITS, 6_400_000, H, Axis::new(240, 4, 3, 15));
/// The PAL column only adds up if its back porch includes the sync.
const PAL: Mode = Mode::new(&PAL_LIMITS, 6_400_000, H, Axis::new(240, 46, 3, 23));

pub(crate) const MODES: [Mode; 2] = [NTSC, PAL];

const RESET_VALUES: [u8; 4] = [0x00, 0x00, 0xaa, 0x80];

bitfield! {
    struct R0(u8) {
        4:0 sthp;
    }
}

bitfield! {
    struct R1(u8) {
        7:4 stvp;
        3:2 stvnt;
        1:0 stvpal;
    }
}

bitfield! {
    struct R2(u8) {
        6:6 rgbvpol;
        2:2 hs_pol;
        1:1 npc_in;
        0:0 npc_set;
    }
}

bitfield! {
    struct R3(u8) {
        7:7 auto_dp;
        6:6 disp_on;
        5:4 a_time;
        2:2 pol_out;
        1:1 de_pol;
        0:0 de_sel;
    }
}

/// The `bits` low bits of a two's complement number.
fn signed(value: i32, bits: u32) -> u8 {
    (value & ((1 << bits) - 1)) as u8
}

/// How many clocks and lines later than after reset the data starts.
fn offsets(timing: &Timing, sync: SyncMode) -> (i32, i32) {
    let v_start = if timing.v.total() > MOST_NTSC_LINES {
        PAL_START
    } else {
        NTSC_START
    };

    match sync {
        SyncMode::De => (0, 0),
        _ => (
            timing.h.start().wrapping_sub(H_START) as i32,
            timing.v.start().wrapping_sub(v_start) as i32,
        ),
    }
}

/// R0 and R1. A positive offset means later data, also when data enable is in use. Source: assumed.
fn position(node: &mut PanelNode<'_>, video: &Video) -> Result<[u8; 2]> {
    let (h, v) = offsets(&video.first.timing, video.sync);
    let mut field = |name| {
        let lines = node.properties.int(name, -1, 1).unwrap_or(0);

        node.needs_serial(name, lines != 0);
        signed(lines, 2)
    };
    let r1 = R1::zeroed()
        .try_with_stvp(signed(v, 4))?
        .try_with_stvnt(field(c"auo,ntsc-even-field-offset"))?
        .try_with_stvpal(field(c"auo,pal-even-field-offset"))?;

    Ok([R0::zeroed().try_with_sthp(signed(h, 5))?.into(), r1.into()])
}

/// R3, and the black time in milliseconds if the driver is to end it.
fn display(node: &mut PanelNode<'_>, video: &Video) -> Result<(R3, Option<u16>)> {
    const FIELDS: &CStr = c"auo,black-fields";
    const TIME: &CStr = c"auo,black-time-ms";
    const POL: &CStr = c"auo,vcom-inverted";
    const A_TIMES: [i32; 4] = [80, 104, 144, 176];

    let properties = &node.properties;
    let fields = properties.one_of(FIELDS, &A_TIMES);
    let black_ms = properties.uint(TIME, 0, 3000);
    let inverted = properties.flag(POL);
    let de_only = video.sync == SyncMode::De;

    if fields.is_some() && black_ms.is_some() {
        properties.refuse(TIME, fmt!("cannot be used with {FIELDS}"));
    }
    let a_time = A_TIMES
        .iter()
        .position(|&count| Some(count) == fields)
        .unwrap_or(0) as u8;

    node.needs_serial(FIELDS, a_time != 0);
    node.needs_serial(TIME, black_ms.is_some());
    node.needs_serial(POL, inverted);
    node.needs_serial(MODEL.vendor.sync_mode, de_only);

    let r3 = R3::zeroed()
        .with_auto_dp(black_ms.is_none())
        .try_with_a_time(a_time)?
        .with_pol_out(inverted)
        .with_de_sel(de_only)
        // DE_SEL turns the meaning of DE_POL around.
        .with_de_pol(video.signals.de_high.unwrap_or(true) == de_only);
    Ok((r3, black_ms))
}

fn configure(node: &mut PanelNode<'_>) -> Result<(Video, Program)> {
    const STANDARD: &CStr = c"auo,video-standard";

    node.flips(false);
    let (format, _) = node.bus(false);
    // With ENB tied low, the panel goes by the syncs alone. That takes no register.
    let sync = node.sync_mode(SyncMode::HvDe, [SyncMode::HvDe, SyncMode::Hv, SyncMode::De]);
    let forced_pal = node
        .properties
        .choice(STANDARD, &[c"ntsc", c"pal"])
        .map(|index| index == 1);
    node.needs_serial(STANDARD, forced_pal.is_some());

    let modes: &[Mode] = match forced_pal {
        None => &MODES,
        Some(false) => &[NTSC],
        Some(true) => &[PAL],
    };
    let video = node.video(format, sync, modes, ADJUSTABLE, &|timing| {
        offsets(timing, sync) != (0, 0)
    })?;

    let [r0, r1] = position(node, &video)?;
    let r2 = R2::from(RESET_VALUES[2])
        .with_rgbvpol(video.signals.vsync_high)
        .with_hs_pol(video.signals.hsync_high)
        .with_npc_set(forced_pal.is_some())
        .with_npc_in(forced_pal != Some(true));
    let (r3, black_ms) = display(node, &video)?;
    let showing = r3.with_disp_on(black_ms.is_some()).into();
    let mut program = Program::default();

    for ((address, value), initial) in (0..4).zip([r0, r1, r2.into(), r3.into()]).zip(RESET_VALUES)
    {
        // A board that asks for a refresh relies on the assumed frame anyway, so every register is
        // written.
        if value != initial || node.refresh_ms.is_some() {
            program.init.write(&[(address, &[value])])?;
        }
    }
    if let Some(ms) = black_ms {
        program.init.wait_ms(ms);
        program.start.write(&[(3, &[showing])])?;
        program.stop.write(&[(3, &[r3.into()])])?;
    }
    program
        .refresh
        .write(&[(0, &[r0]), (1, &[r1]), (2, &[r2.into()]), (3, &[showing])])?;

    Ok((video, program))
}

fn describe(write: &Write, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const FIELDS: &[(u8, u8, &str)] = &[
        (0, R0::STHP_MASK, "STHP"),
        (1, R1::STVP_MASK, "STVP"),
        (1, R1::STVNT_MASK, "STVNT"),
        (1, R1::STVPAL_MASK, "STVPAL"),
        (2, R2::RGBVPOL_MASK, "RGBVPOL"),
        (2, R2::HS_POL_MASK, "HS_POL"),
        (2, R2::NPC_IN_MASK, "NPC_IN"),
        (2, R2::NPC_SET_MASK, "NPC_SET"),
        (3, R3::AUTO_DP_MASK, "AUTO_DP"),
        (3, R3::DISP_ON_MASK, "DISP_ON"),
        (3, R3::A_TIME_MASK, "A_TIME"),
        (3, R3::POL_OUT_MASK, "POL_OUT"),
        (3, R3::DE_POL_MASK, "DE_POL"),
        (3, R3::DE_SEL_MASK, "DE_SEL"),
    ];

    write.describe(FIELDS, f)
}
