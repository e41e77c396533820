// SPDX-License-Identifier: GPL-2.0

//! Innolux PT035TN01 V.3, 320x240.

use super::*;
use crate::abstractions::display::BusFormat;

pub(crate) const MODEL: Model = Model {
    compatible: c"innolux,pt035tn01",
    vendor: &Vendor::INNOLUX,
    size_mm: (70, 53),
    rails: &[
        Rail::new(c"vcc-supply", Rail::LOGIC, 3000, 3600),
        // The datasheet's sequence leaves AVDD out, so its stage is our choice. Source: assumed.
        Rail::new(c"avdd-supply", 1, 4800, 5200),
        Rail::new(c"vgl-supply", 1, -10_500, -9500),
        Rail::new(c"vgh-supply", 2, 14_300, 15_700),
    ],
    waits: Waits {
        // Related chips need a reset pulse of only 100 us, but software for this panel uses these
        // two times. Source: field.
        reset_hold: 150_000,
        reset_recovery: 10_000,
        // The picture takes this long to settle after standby. Source: related chip.
        backlight: 150_000,
        ..Waits::DEFAULT
    },
    has_sleep_state: true,
    protocol: Protocol {
        frame: Frame::Register {
            bits: 16,
            encode,
            // A read starts like a write, but with the write bit clear. The panel then drives the
            // last eight bits. Source: related chip.
            ask: Some(|address| (address < 64).then_some((address << 2) as u8)),
            assumed: false,
        },
        // No select time is given. This is the data's set-up and hold time.
        bus: spi::Requirements {
            max_hz: 3_125_000,
            select_ns: 120,
            gap_ns: 1000,
        },
    },
    configure,
    describe,
};

const ADJUSTABLE: Adjustable = Adjustable {
    syncs: false,
    clock_edge: false,
    sample_rising: true,
};

/// The limits of a format with `clocks` bus cycles to a pixel, and `fields` to a frame.
const fn limits(bus_hz: u32, clocks: u32, width: u32, fields: u32) -> Limits {
    // A line of 60 to 67 us.
    const LINE_HZ: (u32, u32) = (14_926, 16_666);

    Limits {
        clock_hz: (width * LINE_HZ.0, bus_hz / clocks),
        h: AxisLimits {
            // The datasheet gives this range for 24-bit input. It is used for the other inputs too,
            // since R04 holds at most 255.
            start: (24u32.div_ceil(clocks), 255 / clocks),
            total: (width, bus_hz / clocks / LINE_HZ.0),
            rate_hz: LINE_HZ,
            ..AxisLimits::any(width)
        },
        v: AxisLimits {
            // R05 holds at most 255.
            start: (fields, 255 * fields),
            ..AxisLimits::any(240 * fields)
        },
    }
}

/// One of the ways in which pixels reach the panel.
pub(crate) struct Input {
    /// Bus cycles to a pixel.
    clocks: u32,
    pub(crate) modes: [Mode; 1],
}

/// The datasheet gives the totals and the first data. It does not split them into sync and porch.
/// Source: assumed.
pub(crate) const PARALLEL: Input = Input {
    clocks: 1,
    modes: [Mode::new(
        &limits(27_000_000, 1, 320, 1),
        6_400_000,
        Axis::new(320, 18, 30, 40),
        Axis::new(240, 10, 3, 10),
    )],
};

/// 1716 cycles of 27 MHz. The porches are chosen to agree with R04 and R05 after reset.
/// Source: assumed.
pub(crate) const SERIAL: Input = Input {
    clocks: 3,
    modes: [Mode::new(
        &limits(30_000_000, 3, 320, 1),
        9_000_000,
        Axis::new(320, 203, 20, 29),
        Axis::new(240, 4, 3, 15),
    )],
};

/// The 525-line timing of BT.601 and BT.656, of which the panel shows each field. Source: assumed.
pub(crate) const YCBCR: Input = Input {
    clocks: 2,
    modes: [Mode::new(
        &limits(30_000_000, 2, 720, 2),
        13_500_000,
        Axis::new(720, 16, 62, 60),
        Axis::new(480, 9, 6, 30),
    )
    .interlaced()],
};

const SYSTEM: u8 = 0x00;
const TIMING_CONTROLLER: u8 = 0x01;
const OPERATION: u8 = 0x02;
const INPUT_FORMAT: u8 = 0x03;
const SOURCE_DELAY: u8 = 0x04;
const GATE_DELAY: u8 = 0x05;
const INTERNAL: u8 = 0x07;

/// The clocks and lines from a sync edge to the first data, in the datasheet's timing figure.
const FIGURE_START: [u32; 2] = [70, 13];
/// The same two delays, as the reset values of R04 and R05 give them. It is unknown which pair a
/// panel follows if it is never written to.
const RESET_DELAYS: [u8; 2] = [0x93, 0x12];

/// R08 to R0D, with their reset values. The widths of their fields are unknown.
const PICTURE: [(u8, u8, &CStr); 6] = [
    (0x08, 0x08, c"innolux,contrast"),
    (0x09, 0x40, c"innolux,brightness"),
    (0x0a, 0x88, c"innolux,hue-saturation"),
    (0x0b, 0x88, c"innolux,sub-contrast"),
    (0x0c, 0x20, c"innolux,red-sub-brightness"),
    (0x0d, 0x20, c"innolux,blue-sub-brightness"),
];

bitfield! {
    struct SerialFrame(u16) {
        15:10 address;
        9:9 write;
        7:0 data;
    }
}

bitfield! {
    /// R00. Source: related chip.
    struct System(u8) {
        1:1 awake;
        0:0 out_of_reset;
    }
}

bitfield! {
    /// R02, in which 11h gives an upright picture. Source: field.
    struct Operation(u8) {
        4:4 always_set;
        1:1 bottom_up;
        0:0 left_to_right;
    }
}

pub(crate) fn encode(address: u8, value: u8) -> u16 {
    let frame = SerialFrame::zeroed().with_write(true).with_data(value);

    // Every address in this file fits.
    frame
        .try_with_address(u16::from(address))
        .map_or(0, u16::from)
}

/// Works out the input, and its code in R03.
fn input(node: &mut PanelNode<'_>) -> (&'static Input, BusFormat, SyncMode, u8) {
    const YCBCR_FLAG: &CStr = c"innolux,ycbcr";

    let (mut format, bt656) = node.bus(true);
    if node.properties.flag(YCBCR_FLAG) {
        if !matches!(format, BusFormat::Rgb888Serial | BusFormat::Uyvy) {
            node.properties
                .refuse(YCBCR_FLAG, fmt!("needs a bus-width of 8"));
        }
        format = BusFormat::Uyvy;
    }

    let sync = match format {
        BusFormat::Uyvy => node.sync_mode(SyncMode::Hv, [SyncMode::Hv]),
        // DE mode needs no data start, but only the serial port gets the panel out of HV mode.
        _ if node.has_serial => node.sync_mode(SyncMode::De, [SyncMode::De, SyncMode::Hv]),
        _ => node.sync_mode(SyncMode::Hv, [SyncMode::De, SyncMode::Hv]),
    };
    let de = sync == SyncMode::De;
    let (input, code) = match format {
        BusFormat::Uyvy => (&YCBCR, if bt656 { 0xc4 } else { 0xc2 }),
        BusFormat::Rgb888Serial => (&SERIAL, if de { 0xc9 } else { 0xc8 }),
        _ => (&PARALLEL, if de { 0xcd } else { 0xcc }),
    };

    node.needs_serial(MODEL.vendor.sync_mode, de);
    (input, format, sync, code)
}

fn configure(node: &mut PanelNode<'_>) -> Result<(Video, Program)> {
    let (input, format, sync, code) = input(node);
    let video = node.video(format, sync, &input.modes, ADJUSTABLE, &|timing| {
        ![FIGURE_START, RESET_DELAYS.map(u32::from)].contains(&[timing.h.start(), timing.v.start()])
    })?;
    let timing = &video.first.timing;
    let [flip_h, flip_v] = node.flips(true);

    // The reset values contradict the datasheet's own timing figure, so they are only kept where
    // the panel does not count from a sync pin.
    let delays: [u8; 2] = match code {
        0xc2 | 0xc8 | 0xcc => [
            (timing.h.start() * input.clocks).try_into()?,
            (timing.v.start() >> u32::from(timing.interlaced)).try_into()?,
        ],
        _ => RESET_DELAYS,
    };
    let operation = Operation::zeroed()
        .with_always_set(true)
        .with_left_to_right(!flip_h)
        .with_bottom_up(flip_v);
    let standby = System::zeroed().with_out_of_reset(true);
    let (standby, running) = (
        (SYSTEM, &[standby.into()][..]),
        (SYSTEM, &[standby.with_awake(true).into()][..]),
    );

    // Every register is written, for boards that can neither reset the panel nor cut its power.
    // R01 and R07 are not explained, and get their reset values.
    let settings: [(u8, &[u8]); 6] = [
        (TIMING_CONTROLLER, &[0x40]),
        (OPERATION, &[operation.into()]),
        (INPUT_FORMAT, &[code]),
        (SOURCE_DELAY, &[delays[0]]),
        (GATE_DELAY, &[delays[1]]),
        (INTERNAL, &[0x03]),
    ];
    let mut program = Program::default();

    program.init.write(&[standby])?.write(&settings)?;
    program.refresh.write(&[running])?.write(&settings)?;
    for (address, initial, name) in PICTURE {
        let value = node.properties.byte(name).unwrap_or(initial);

        node.needs_serial(name, value != initial);
        program.init.write(&[(address, &[value])])?;
        program.refresh.write(&[(address, &[value])])?;
    }
    program.start.write(&[running])?;
    program.stop.write(&[standby])?;

    Ok((
        video,
        if node.has_serial {
            program
        } else {
            Program::default()
        },
    ))
}

fn describe(write: &Write, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const FIELDS: &[(u8, u8, &str)] = &[
        (SYSTEM, System::AWAKE_MASK, "awake"),
        (OPERATION, Operation::LEFT_TO_RIGHT_MASK, "left-to-right"),
        (OPERATION, Operation::BOTTOM_UP_MASK, "bottom-up"),
        (SOURCE_DELAY, 0xff, "clocks-to-data"),
        (GATE_DELAY, 0xff, "lines-to-data"),
    ];

    write.describe(FIELDS, f)?;
    if let Some((_, _, name)) = PICTURE.iter().find(|register| register.0 == write.address) {
        return f.write_fmt(fmt!(" {name}"));
    }
    f.write_str(match (write.address, write.data()) {
        (INPUT_FORMAT, [0xc2]) => " BT.601",
        (INPUT_FORMAT, [0xc4]) => " BT.656",
        (INPUT_FORMAT, [0xc8]) => " 8-bit RGB, HV",
        (INPUT_FORMAT, [0xc9]) => " 8-bit RGB, DE",
        (INPUT_FORMAT, [0xcc]) => " 24-bit RGB, HV",
        (INPUT_FORMAT, [0xcd]) => " 24-bit RGB, DE",
        (TIMING_CONTROLLER | INTERNAL, _) => " reset value",
        _ => "",
    })
}
