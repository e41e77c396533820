// SPDX-License-Identifier: GPL-2.0

//! A Raspberry Pi's SD card.

use crate::common::{compile, work_dir, EVK, PI3, PI4, PI5, ZERO2};
use crate::{assert_has, assert_lines, refusal, try_options, verdict_of, write, write_board};
use std::fs;
use std::process::Command;
use tree_judge::tool::execute;
use tree_judge::tree::{Node, Tree};
use tree_judge::TOP;
use virtual_chips::verdict::Verdict;

const KMS: &str = "dtoverlay=vc4-kms-v3d\n";
const PANEL: &str = "dtoverlay=rpi4-a035vl01\n";
/// A Pi 3 has no even clock for an A035VL01.
const PI3_CLOCK: &str = "this Pi makes a pixel clock of";
const OPTIONS: &str = "--dtb ./pi.dtb --config ./config.txt";

/// Compiles a file of the card.
fn add(file: &str, source: &str) {
    let path = work_dir().join(file);

    fs::create_dir_all(path.parent().unwrap()).unwrap();
    compile(source).write(&path).unwrap();
}

fn add_overlay(name: &str, source: &str) {
    add(
        &format!("overlays/{name}.dtbo"),
        &format!("/dts-v1/; /plugin/; {source}"),
    );
}

fn add_shipped(name: &str) {
    add(
        &format!("overlays/{name}.dtbo"),
        &format!("#include \"{TOP}/dts/{name}.dtso\""),
    );
}

/// Makes a card with a tree like Raspberry Pi's own, vc4's overlay and that of an A035VL01.
fn card(board: &str) {
    let (define, kms, panel) = match board {
        PI4 => ("", "vc4-kms-v3d-pi4", "rpi4-a035vl01"),
        _ => ("#define PI3", "vc4-kms-v3d", "rpi3-a035vl01"),
    };
    let traits = format!("{define}\n{}", include_str!("pi-own.dtsi"));

    write_board("pi.dtb", board, &traits);
    add_overlay(
        kms,
        r#"/ { compatible = "brcm,bcm2835"; };
           &vc4 { status = "okay"; }; &hvs { status = "okay"; }; &pixelvalve0 { status = "okay"; };"#,
    );
    add(
        "overlays/overlay_map.dtb",
        r#"/dts-v1/; / {
               vc4-kms-v3d { bcm2835; bcm2711 = "vc4-kms-v3d-pi4"; };
               old-name { renamed = "rpi4-a035vl01,rotate=270"; };
               gone { deprecated = "use another"; };
               for-pi5 { bcm2712; };
           };"#,
    );
    add_shipped(panel);
}

#[track_caller]
fn boot(config: impl AsRef<[u8]>) -> (Verdict, Tree) {
    write("config.txt", config);
    try_options(&format!("{OPTIONS} --no-validate")).unwrap()
}

#[track_caller]
fn refused(config: &str) -> String {
    write("config.txt", config);
    refusal(OPTIONS)
}

fn panel(tree: &Tree) -> Node {
    tree.enabled().find(|node| node.is("auo,a035vl01")).unwrap()
}

/// The manual's lines for `config.txt` that follow the first line with `lead` in it.
fn from_the_manual(lead: &str) -> String {
    fs::read_to_string(format!("{TOP}/Documentation/overlays.rst"))
        .unwrap()
        .lines()
        .skip_while(|line| !line.contains(lead))
        .skip_while(|line| !line.starts_with("  "))
        .take_while(|line| line.is_empty() || line.starts_with("  "))
        .flat_map(|line| [line.trim(), "\n"])
        .collect()
}

#[test]
fn the_manuals_config_passes_and_its_bindings_are_checked() {
    card(PI4);
    write(
        "config.txt",
        from_the_manual("For a Pi 4 with") + "dtparam=rotate=45\n",
    );
    let (verdict, tree) = try_options(OPTIONS).unwrap();

    assert_lines(&verdict.problems, &[]);
    assert_has(&verdict.warnings, &["rotation: 45 is not one of"]);
    assert!(panel(&tree).has("auo,padded-bus"));

    // This tree has no parameter for SPI.
    let others = verdict
        .warnings
        .iter()
        .filter(|line| !line.contains("rotation"));
    assert_lines(&Vec::from_iter(others.cloned()), &["skip spi=off"]);
}

#[test]
fn without_vc4s_overlay_the_missing_line_is_named() {
    const OURS: &str = "--overlay ./overlays/rpi4-a035vl01.dtbo --param rgb666-padhi";
    const ADVICE: &str = "needs the line dtoverlay=vc4-kms-v3d";
    let problems =
        |overlays: &str| verdict_of(&format!("--dtb ./pi.dtb --no-validate {overlays}")).problems;

    card(PI4);
    assert_lines(&problems(OURS), &[ADVICE]);
    assert_lines(
        &problems(&format!("--overlay ./overlays/vc4-kms-v3d-pi4.dtbo {OURS}")),
        &[],
    );
    assert_lines(&boot(PANEL).0.problems, &[ADVICE]);

    add_overlay("vc4-fkms-v3d", r#"&vc4 { status = "okay"; };"#);
    assert_lines(
        &boot(format!("dtoverlay=vc4-fkms-v3d\n{PANEL}")).0.problems,
        &[
            ADVICE,
            "config.txt:1: dtoverlay=vc4-fkms-v3d: leaves the display to the firmware",
        ],
    );
}

#[test]
fn the_panels_overlay_for_another_pi_is_refused() {
    card(PI4);
    add_shipped("rpi3-a035vl01");
    assert!(refused("dtoverlay=rpi3-a035vl01")
        .starts_with("config.txt:1: dtoverlay=rpi3-a035vl01: it is for another SoC"));

    write_board("pi.dtb", "arm64/broadcom/bcm2712-rpi-5-b", "");
    assert!(
        refusal("--dtb ./pi.dtb --overlay ./overlays/rpi4-a035vl01.dtbo").contains("another SoC")
    );

    write_board("pi.dtb", EVK, "");
    assert!(refused(PANEL).contains("needs --dtb to be a Raspberry Pi's tree"));
}

#[test]
fn the_pi_3s_overlay_frees_the_pins_of_the_i2c_multiplexer() {
    const I2C: &str = "dtparam=i2c_vc=on\n";
    const OURS: &str = "dtoverlay=rpi3-a035vl01\n";

    card(PI3);
    let (verdict, _) = boot(format!("{I2C}{KMS}{OURS}"));
    assert_lines(&verdict.problems, &[]);
    assert_lines(
        &verdict.warnings,
        &[
            "config.txt:1: dtparam=i2c_vc=on: the panel's overlay at config.txt:3 turns this off",
            PI3_CLOCK,
        ],
    );

    let (verdict, _) = boot(format!(
        "{KMS}{OURS}dtparam=audio=on,rgb666-padhi,backlight-pwm\ndtoverlay=\n{I2C}"
    ));
    assert_lines(&verdict.problems, &["twice: 0, 1 of"]);
    assert_has(&verdict.problems, &["see config.txt:5: dtparam=i2c_vc=on"]);
    assert_lines(
        &verdict.warnings,
        &["analogue audio uses the backlight's PWM", PI3_CLOCK],
    );
}

/// Makes a card for a Pi 5, with the overlay of an A035VL01.
fn pi_5_card() {
    write_board("pi.dtb", PI5, "");
    add_shipped("rpi5-a035vl01");
    for name in ["vc4-kms-v3d", "vc4-fkms-v3d"] {
        add_overlay(name, "&{/} { vc4 { }; };");
    }
}

#[test]
fn the_manuals_config_for_a_pi_5_passes_and_other_pis_overlays_are_refused() {
    pi_5_card();
    write("config.txt", from_the_manual("For a Pi 5 with"));
    let (verdict, tree) = try_options(OPTIONS).unwrap();

    assert_eq!(verdict.summary(), "Passed", "{verdict:#?}");
    assert!(!verdict.unchecked.concat().contains("not known here"));
    assert!(panel(&tree).has("auo,padded-bus"));

    add_shipped("rpi4-a035vl01");
    assert!(refused(PANEL).contains("it is for another SoC"));
}

#[test]
fn a_pi_5s_pins_and_formats_are_judged() {
    const OURS: &str = "dtoverlay=rpi5-a035vl01";
    const PADDED: &str = "dtoverlay=rpi5-a035vl01,rgb666-padhi\n";
    const DEPTH: &str = "rp1-dpi loses bits of colour";

    pi_5_card();
    add_overlay("composite", r#"&vec { status = "okay"; };"#);
    add_overlay(
        "numbered",
        r#"&gpio { group: group { brcm,pins = <27>; function = "pio"; }; };
           &{/} { user { pinctrl-names = "default"; pinctrl-0 = <&group>; }; };
           / { __overrides__ { function = <&group>, "function"; }; };"#,
    );
    // The lines that follow the panel's, the problems and the warnings.
    for (lines, problems, warnings) in [
        ("", &[][..], &[][..]),
        ("dtoverlay=vc4-fkms-v3d\nenable_jtag_gpio=1", &[], &[]),
        (
            "dtoverlay=\ndtparam=i2c_vc=on",
            &["twice: 0, 1 of /rp1/gpio"],
            &[],
        ),
        ("dtoverlay=\ndtparam=i2c_arm=on", &["twice: 2, 3 of"], &[]),
        ("dtoverlay=\ndtparam=uart0=on", &["twice: 14, 15 of"], &[]),
        ("dtparam=backlight-gpio=9", &["twice: 9 of /rp1/gpio"], &[]),
        ("dtoverlay=numbered", &["twice: 27 of"], &[]),
        ("dtoverlay=numbered,function=gpio", &[], &[]),
        (
            "dtoverlay=composite",
            &[],
            &["turn it off\n  see config.txt:2"],
        ),
        ("gpio=0-9=a1", &[], &[]),
        ("gpio=0-9=a2", &[], &["drives GPIO 0, 1, 2,"]),
    ] {
        let (verdict, _) = boot(format!("{PADDED}{lines}"));

        assert_lines(&verdict.problems, problems);
        assert_lines(&verdict.warnings, warnings);
    }

    let (verdict, _) = boot(format!(
        "dtparam=i2c_vc,i2c_arm,uart0\n{PADDED}enable_rp1_uart=1"
    ));
    assert_lines(&verdict.problems, &[]);
    assert_lines(&verdict.warnings, &["turns this off again"; 3]);
    assert_has(&verdict.unchecked, &["enable_rp1_uart=1: is not judged"]);

    for (wiring, warnings) in [
        ("", &[DEPTH][..]),
        ("rgb565", &[DEPTH]),
        ("rgb565-padhi", &[]),
        ("bgr666-padhi", &[]),
    ] {
        let (verdict, _) = boot(format!("{OURS},{wiring}"));

        assert_lines(&verdict.problems, &[]);
        assert_lines(&verdict.warnings, warnings);
    }
}

#[test]
fn filters_and_includes_are_followed() {
    card(PI4);
    write("Extra.TXT", "dtparam=rotate=90\n");

    for (lines, applies) in [
        ("[pi4]", true),
        ("[pi3]", false),
        ("[pi400]", false),
        ("[pi5]\n[pi4]", true),
        ("[cm4]\n[all]", true),
        ("[none]\n[pi4]", false),
        ("[board-type=0x11]", true),
        ("[board-type=0x14]", false),
        ("[tryboot]", false),
        ("[HDMI:1]", true),
        ("[gpio10=0]\n[pi3]", false),
    ] {
        let (verdict, tree) = boot(format!("{KMS}{PANEL}{lines}\ninclude extra.txt"));

        assert_eq!(panel(&tree).has("rotation"), applies, "{lines}");
        assert_eq!(verdict.summary(), "Passed", "{lines}");
    }

    for filter in ["[gpio10=0]", "[EDID=ABC-1]", "[0x12345678]", "[pi9]"] {
        let (verdict, _) = boot(format!("{KMS}{PANEL}{filter}\ndtparam=i2s=on"));

        assert_lines(&verdict.problems, &[]);
        assert_has(&verdict.unchecked, &[&format!("config.txt:4: dtparam=i2s=on: is not judged, since only the running Pi can tell whether {filter} at config.txt:3")]);
    }
    assert!(refused(&format!("[pi5]\n{PANEL}"))
        .contains("config.txt:2: dtoverlay=rpi4-a035vl01: [pi5] at config.txt:1 leaves it out"));
    assert!(refused(&format!("[gpio10=0]\n{PANEL}")).contains("try a copy without that filter"));
    assert!(refused("include config.txt").contains("does one include itself?"));
}

#[test]
fn a_zero_2_w_passes_the_filters_of_the_older_zeros() {
    card(ZERO2);
    for (filter, applies) in [
        ("pi0", true),
        ("pi0w", true),
        ("pi02", true),
        ("pi3", false),
    ] {
        let (_, tree) = boot(format!(
            "dtoverlay=rpi3-a035vl01\n[{filter}]\ndtparam=rotate=90"
        ));

        assert_eq!(panel(&tree).has("rotation"), applies, "{filter}");
    }
}

#[test]
fn the_file_is_read_as_windows_saves_it() {
    let text = format!("# Größe\n{KMS}{PANEL}dtparam=rotate=90 ").replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let ansi: Vec<u8> = text.chars().map(|letter| letter as u8).collect();

    card(PI4);
    for (bytes, warnings) in [
        (ansi, &[][..]),
        (marked.into_bytes(), &[]),
        (utf16, &["is in UTF-16"]),
    ] {
        let (verdict, tree) = boot(bytes);

        assert_eq!(panel(&tree).cell("rotation"), Some(90));
        assert_lines(&verdict.problems, &[]);
        assert_lines(&verdict.warnings, warnings);
    }
}

#[test]
fn each_line_that_bears_on_the_panel_is_judged_or_named() {
    let long = format!("dtparam={}rgb666-padhi", "rotate=90,".repeat(9));
    // The lines that follow those of vc4 and the panel, and what is said of the last.
    let problems = [
        ("dtparam=i2s=on", "twice: 18, 19, 20, 21 of"),
        ("dtoverlay=\ndtparam=i2c_arm", "twice: 2, 3 of"),
        ("dtoverlay=key,pin=5", "twice: 5 of"),
        ("dtparam=rotate=left", "left is neither a number"),
        (
            "dtoverlay=key\ndtparam=rotate=90",
            "move it right below config.txt:2",
        ),
        (
            "dtoverlay=\ndtparam=rotate=90",
            "move it right below config.txt:2",
        ),
    ];
    let warnings = [
        ("gpio=0-9=op,dh", "drives GPIO 0, 1, 2,"),
        ("gpio=20-23=a2", "drives GPIO 22, 23 until"),
        ("gpio=4..9=a2", "not of the form"),
        ("enable_dpi_lcd=1", "has the firmware send its own video"),
        ("enable_jtag_gpio=1", "puts JTAG on GPIO 22,"),
        ("dtoverlay=absent,x=1", "there is no overlays/absent.dtbo"),
        ("dtoverlay=gone", "deprecated: use another"),
        ("dtoverlay=for-pi5", "does not offer it for a bcm2711"),
        (
            "dtoverlay=private",
            "labels that the tree does not have: tft35_panel",
        ),
        (
            "dtoverlay=key,pni=5",
            "skip pni=5: the overlay has only pin",
        ),
        ("dtparam=rotation=90", "neither the tree nor an overlay"),
        ("dtparams=rotate=90", "is no setting"),
        ("dtparam = rotate=90 # turn", "write just dtparam=rotate=90"),
        ("dtparam\u{a0}=rotate=90", "not ASCII"),
        ("include absent.txt", "there is no such file"),
        (&long, "stops after 98 characters"),
    ];
    let unchecked = [
        (
            "gpio=0-9,12-17=a2,np",
            "Linux sets the function of GPIO 0, 1,",
        ),
        ("dpi_output_format=0x7f216", "the firmware's own DPI output"),
        ("display_rotate=2", "the overlay's parameter is rotate"),
        ("enable_uart=1", "serial console on GPIO 14, 15"),
        ("camera_auto_detect=1", "whatever it detects"),
    ];

    card(PI4);
    add_overlay("private", "&tft35_panel { rotation = <90>; };");
    add_overlay(
        "key",
        r#"&{/} { key: key { compatible = "gpio-keys"; gpios = <&gpio 45 0>; }; };
           / { __overrides__ { pin = <&key>, "gpios:4"; }; };"#,
    );
    for (kind, cases) in [&problems[..], &warnings, &unchecked]
        .into_iter()
        .enumerate()
    {
        for (lines, text) in cases {
            let (verdict, _) = boot(format!("{KMS}{PANEL}{lines}"));
            let place = format!("config.txt:{}: ", 2 + lines.lines().count());
            let found = [verdict.problems, verdict.warnings, verdict.unchecked];

            assert!(
                found[..kind].iter().all(Vec::is_empty)
                    && found[kind]
                        .iter()
                        .any(|line| line.contains(text) && line.contains(&place)),
                "{lines}: {found:#?}"
            );
        }
    }
    assert_lines(
        &boot(format!("{KMS}dtoverlay=rpi4-a035vl01,rotation=90")).0.problems,
        &["config.txt:2: dtoverlay=rpi4-a035vl01,rotation=90: the firmware would skip rotation=90"],
    );

    // The key's pin has another user, but that is nothing to the panel.
    let (verdict, _) = boot(format!(
        "{KMS}{PANEL}dtoverlay=key,pin=42\ngpio=40=op\ngpu_mem=64\nenable_dpi_lcd=0"
    ));
    assert_eq!(verdict.summary(), "Passed", "{verdict:#?}");

    add_overlay(
        "console",
        r#"&uart0 { pinctrl-0 = <&console_pins>; }; &aliases { serial0 = "/soc/serial@7e201000"; };"#,
    );
    assert_lines(
        &boot(format!("{KMS}{PANEL}dtoverlay=console")).0.warnings,
        &["see config.txt:3: dtoverlay=console"],
    );
    assert_lines(
        &boot(format!("{KMS}{PANEL}dtoverlay=console\nenable_uart=0"))
            .0
            .warnings,
        &[],
    );
}

#[test]
fn overlays_are_found_and_merged_as_by_the_firmware() {
    card(PI4);
    add_overlay(
        "sensor",
        r#"/ {
               fragment@0 { target = <&chip>; __overlay__ { early; }; };
               bus: fragment@1 {
                   target = <&i2c1>;
                   __overlay__ { chip: chip@10 { reg = <0x10>; }; };
               };
               __overrides__ {
                   spi = <&bus>, "target:0=", <&spi>;
                   address = <&chip>, "reg:0";
                   kind = <&chip>, "label{a='x,y',}";
               };
               __exports__ { chip; };
           };"#,
    );
    add_overlay("later", "&chip { late; };");

    for (kind, label) in [("a", "x,y"), ("b", "b")] {
        let (verdict, tree) = boot(format!("{KMS}device_tree_overlay=old-name\ndtoverlay=sensor:spi,address=0x2a,kind={kind}\ndtoverlay=later"));
        let chip = tree.node("/soc/spi@7e204000/chip@2a").unwrap();

        assert_eq!(verdict.summary(), "Passed", "{verdict:#?}");
        assert_eq!(panel(&tree).cell("rotation"), Some(270));
        assert!(chip.has("early") && chip.has("late") && chip.cell("reg") == Some(0x2a));
        assert_eq!(chip.strings("label"), [label]);
    }

    let config = format!("{KMS}{PANEL}os_prefix=next/\noverlay_prefix=dt/");
    _ = fs::remove_dir_all(work_dir().join("next"));
    fs::create_dir(work_dir().join("next")).unwrap();
    fs::rename(work_dir().join("overlays"), work_dir().join("next/dt")).unwrap();
    assert!(refused(&config).contains("there is no dt/rpi4-a035vl01.dtbo"));
    write("next/dt/README", "");
    assert_eq!(boot(config).0.summary(), "Passed");
}

#[test]
fn a_parameter_that_names_a_pin_beyond_the_last_fails() {
    card(PI4);
    for (parameters, problem) in [
        (
            "backlight-gpio=58",
            "gpios names line 58 of /soc/gpio@7e200000, which has only 0..57",
        ),
        (
            "rgb666-padhi,backlight-pwm,backlight-pwm-gpio=99",
            "brcm,pins names line 99 of",
        ),
    ] {
        let (verdict, _) = boot(format!("{KMS}dtoverlay=rpi4-a035vl01,{parameters}"));

        assert_lines(&verdict.problems, &[problem]);
        assert_has(&verdict.problems, &["see config.txt:2: "]);
    }
}

#[test]
fn a_parameter_of_the_tree_acts_before_the_overlay_above_it() {
    const SOUND: &str = "dtoverlay=sound\n";
    const OFF: &str = "dtparam=i2s=off\n";

    card(PI4);
    add_overlay("sound", r#"&i2s { status = "okay"; };"#);
    let (verdict, _) = boot(format!("{SOUND}{OFF}{KMS}{PANEL}"));
    assert_lines(&verdict.problems, &["twice: 18, 19, 20, 21 of"]);
    assert_lines(
        &verdict.warnings,
        &["config.txt:2: dtparam=i2s=off: i2s=off acts before the overlay at config.txt:1"],
    );

    // That is the warning's advice.
    let (verdict, _) = boot(format!("{SOUND}dtoverlay=\n{OFF}{KMS}{PANEL}"));
    assert_eq!(verdict.summary(), "Passed", "{verdict:#?}");
}

#[test]
fn an_unknown_word_turns_a_flag_on_and_a_device_off() {
    card(PI4);
    let (verdict, tree) = boot(format!(
        "dtparam=i2s=ON\n{KMS}{PANEL}dtparam=disable-touch=OFF"
    ));

    assert!(!tree.enabled().any(|node| node.is("auo,a035vl01-touch")));
    assert!(!tree.labelled("i2s").unwrap().is_enabled());
    assert_lines(&verdict.problems, &[]);
    assert_lines(
        &verdict.warnings,
        &[
            "i2s=ON: the firmware takes \"ON\" for off",
            "=OFF: the firmware takes \"OFF\" for on",
        ],
    );
}

#[test]
fn a_filter_is_followed_only_if_all_models_that_boot_the_tree_agree() {
    card(PI3);
    let mut base = Tree::read(&work_dir().join("pi.dtb")).unwrap();

    for (model, filter, outcome) in [
        ("3-model-b-plus", "pi3+", Some(true)),
        ("3-model-b-plus", "board-type=0x0e", None),
        ("3-model-b-plus", "board-type=0x08", Some(false)),
        ("0-compute-module", "cm0", Some(true)),
        ("0-compute-module", "pi02", Some(true)),
        ("0-compute-module", "pi3", Some(false)),
    ] {
        base.nodes[""]["compatible"] = format!("raspberrypi,{model}\0brcm,bcm2837\0").into();
        base.write(&work_dir().join("pi.dtb")).unwrap();
        let (verdict, tree) = boot(format!(
            "dtoverlay=rpi3-a035vl01\n[{filter}]\ndtparam=rotate=90"
        ));
        let is_known = !verdict.unchecked.concat().contains("only the running Pi");

        assert_eq!(
            is_known.then(|| panel(&tree).has("rotation")),
            outcome,
            "{model} {filter}"
        );
    }
}

/// Writes a file with the banner of a kernel. `packer` compresses it, and `head` comes before that.
fn add_kernel(file: &str, release: &str, head: &[u8], packer: &str) {
    write(
        file,
        format!("Linux version %s\0Linux version {release} (a@b) (gcc) #1\n"),
    );
    let packed = execute(
        Command::new("sh")
            .args(["-c", packer])
            .stdin(fs::File::open(work_dir().join(file)).unwrap()),
    );

    write(file, [head, &packed.unwrap(), head].concat());
}

#[test]
fn the_kernel_that_the_firmware_would_start_is_judged() {
    // A zImage has code around its compressed part, and that code may look like a start of one.
    const CODE: &[u8] = b"code\x1f\x8b\x08code";

    card(PI4);
    add_kernel("kernel8.img", "6.6.51+rpt-rpi-v8", b"", "gzip");
    add_kernel("kernel7l.img", "6.1.0-v7l", CODE, "gzip");
    add_kernel("packed", "5.15.0", CODE, "xz");
    add_kernel("next-kernel8.img", "6.12.0", b"", "cat");
    add_kernel("future", "99.1.0", b"", "cat");
    write("u-boot.bin", "U-Boot");

    for (line, problems, warnings, unchecked) in [
        (
            "",
            &["kernel8.img is Linux 6.6.51+rpt-rpi-v8, but the drivers need 6.12"][..],
            &[][..],
            &[][..],
        ),
        (
            "arm_64bit=0",
            &["kernel7l.img is Linux 6.1.0-v7l, but"],
            &[],
            &[],
        ),
        ("kernel=packed", &["packed is Linux 5.15.0, but"], &[], &[]),
        (
            "os_prefix=next-",
            &[],
            &[],
            &["must be installed for Linux 6.12.0; give --root"],
        ),
        (
            "kernel=future",
            &[],
            &["future is Linux 99.1.0, which is untried"],
            &[],
        ),
        (
            "kernel=u-boot.bin",
            &[],
            &[],
            &["no version of Linux is found in u-boot.bin"],
        ),
        ("kernel=absent", &[], &[], &["the card has no absent"]),
    ] {
        let (verdict, _) = boot(format!("{KMS}{PANEL}{line}"));

        assert_lines(&verdict.problems, problems);
        assert_lines(&verdict.warnings, warnings);
        assert_has(&verdict.unchecked, unchecked);
    }
}

#[test]
fn the_root_partition_must_have_the_modules_for_that_kernel() {
    const FOLDER: &str = "root/lib/modules/6.12.1-v8";
    let problems = |config: &str| {
        write("config.txt", format!("{KMS}{PANEL}{config}"));
        verdict_of(&format!("{OPTIONS} --no-validate --root ./root")).problems
    };

    card(PI4);
    add_kernel("kernel8.img", "6.12.1-v8", b"", "cat");
    add_kernel("other", "6.12.2-v8", b"", "cat");
    _ = fs::remove_dir_all(work_dir().join("root"));
    fs::create_dir_all(work_dir().join(FOLDER)).unwrap();
    write(
        &format!("{FOLDER}/modules.dep"),
        "updates/dkms/panel-tft35.ko.xz: kernel/drm.ko.xz\n",
    );

    assert_lines(
        &problems(""),
        &["auo-a035vl01-ts is not installed for Linux 6.12.1-v8"],
    );
    assert_lines(&problems("dtparam=disable-touch"), &[]);
    write(
        &format!("{FOLDER}/modules.builtin"),
        "kernel/input/auo-a035vl01-ts.ko\n",
    );
    assert_lines(&problems(""), &[]);
    assert_lines(
        &problems("kernel=other"),
        &["has no lib/modules/6.12.2-v8/modules.dep"],
    );
    assert_lines(&problems("kernel=absent"), &["--root cannot be judged"]);
}

#[test]
fn the_pixel_clock_that_a_pi_really_makes_is_judged() {
    for (board, overlay, parameters, faults) in [
        (
            PI3,
            "rpi3-a035vl01",
            "",
            &["31.26 MHz", "DCLK in MHz is 31.26", "frame rate is 69.6"][..],
        ),
        (PI3, "rpi3-hyperpixel", "", &["periods of 30.0 and 32.0 ns"]),
        (PI3, "rpi3-a035qn01", "", &[]),
        (PI4, "rpi4-hyperpixel", "", &[]),
        (
            PI4,
            "rpi4-hyperpixel",
            "--param clock-frequency=32000000",
            &["18.5 and 37.0 ns", "limit of 15 ns"],
        ),
        (PI4, "rpi4-a035qn01", "", &[]),
        (
            PI4,
            "rpi4-a035qn01",
            "--param clock-frequency=6400000",
            &["148.1 and 166.7 ns", "limit of 80 ns"],
        ),
        (PI4, "rpi4-pt035tn01-plain", "", &[]),
    ] {
        write_board("pi.dtb", board, "");
        let options =
            format!("--dtb ./pi.dtb --no-validate --overlay {TOP}/dts/{overlay}.dtso {parameters}");
        let verdict = verdict_of(&options);

        assert_eq!(
            verdict.warnings.len(),
            faults.len().min(1),
            "{overlay}: {:?}",
            verdict.warnings
        );
        assert_has(&verdict.warnings, faults);
    }
}

mod long {
    use super::*;
    use crate::common::shipped;

    #[test]
    fn each_overlay_passes_on_both_kinds_of_tree() {
        let mut count = 0;

        for (prefix, board) in [("rpi3-", PI3), ("rpi3-", ZERO2), ("rpi4-", PI4)] {
            card(board);
            write_board("mainline.dtb", board, "");
            for name in &shipped(prefix) {
                add_shipped(name);
                write(
                    "config.txt",
                    format!("dtparam=i2c_vc=on\n{KMS}dtoverlay={name}"),
                );
                let own = verdict_of(OPTIONS);
                let theirs = verdict_of(&format!(
                    "--dtb ./mainline.dtb --overlay ./overlays/{name}.dtbo"
                ));

                let warnings = match name.as_str() {
                    "rpi3-a035vl01" | "rpi3-hyperpixel" => &[PI3_CLOCK][..],
                    "rpi3-pt035tn01" | "rpi4-pt035tn01" => &["spi-gpio has no delays"],
                    _ => &[],
                };

                assert_lines(&[own.problems, theirs.problems].concat(), &[]);
                assert_lines(
                    &own.warnings,
                    &[warnings, &["turns this off again"]].concat(),
                );
                assert_lines(&theirs.warnings, warnings);
                count += 1;
            }
        }
        assert_eq!(count, 18);
    }
}
