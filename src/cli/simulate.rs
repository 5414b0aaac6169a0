//! `simulate`

use super::{Exit, Failure, arguments};

#[cfg(not(unix))]
pub(super) fn simulate(_: &arguments::Simulate) -> Exit {
    Err(Failure::Usage(
        "simulate needs pseudo-terminals, which this system lacks; `run` works on the virtual rigs without them".into(),
    ))
}

#[cfg(unix)]
pub(super) fn simulate(options: &arguments::Simulate) -> Exit {
    use super::print;
    use crate::job::rigs;
    use crate::report::folder;
    use crate::sim::{faults, serve};
    use crate::survey::units::{self, PlacedFault};

    const MARK: &str = "# Written by `gmdss-rig simulate`. It works only while that is running.\n";
    let failed = |error: std::io::Error| Failure::Bench(format!("cannot serve the virtual unit: {error}"));
    if let Some((address, centre_hz)) = options.inject.zip(options.inject_centre) {
        return serve::inject(address, centre_hz).map(|()| 0).map_err(failed);
    }
    let rig = rigs::find_with(options.rig.as_deref().unwrap_or_default(), options.receiver)?;
    let is_ship = units::is_virtual_ship(&rig);
    let name = if is_ship { faults::SHIP } else { rig.built_in_like() };
    let fault = match &options.faults[..] {
        placed if is_ship => placed.iter().try_for_each(PlacedFault::check).map(|()| None)?,
        [] => None,
        [PlacedFault { name, item: None }] => rigs::fault(Some(name), &rig)?,
        _ => return Err(Failure::Usage("only virtual-ship takes several faults, or one in an item".into())),
    };
    let path = options.out.clone().unwrap_or(format!("{name}-served.yaml").into());
    let answers = path.with_extension("answers.yaml");
    if !rig.is_virtual() {
        return Err(Failure::Usage("simulate needs a virtual rig, such as virtual-epirb".into()));
    } else if (options.console || options.nmea2000.is_some()) && (is_ship || !rig.unit.is_radio()) {
        return Err(Failure::Usage("only a radio has a console or NMEA 2000; try --rig virtual-vhf".into()));
    } else if let Some(taken) = [&path, &answers].into_iter().find(|file| {
        file.exists() && !std::fs::read(file).is_ok_and(|bytes| bytes.is_empty() || bytes.starts_with(MARK.as_bytes()))
    }) {
        return Err(Failure::Usage(format!(
            "{} exists, and simulate did not write it; choose another --out",
            taken.display()
        )));
    }
    super::catch_signals()?;
    let program = std::env::current_exe().map_err(failed)?.to_string_lossy().into_owned();
    let (text, job) = if is_ship {
        let (ship, placed) = (rig.clone(), options.faults.clone());
        let text = serve::ship::start(&rig, &program, move |name| units::served_unit(name, &ship, &placed));
        (text.map_err(failed)?, "survey")
    } else if options.console {
        let console = Some(crate::operator::Answers::parse(rigs::VIRTUAL_ANSWERS, "virtual.yaml".as_ref())?);
        let text = serve::start(&rig, fault, serve::Ports { console, gateway: options.nmea2000 }, &program, super::say);
        (text.map_err(failed)?, "run --contained --unattended --req MSC.514-hold")
    } else {
        let text =
            serve::start(&rig, fault, serve::Ports { console: None, gateway: options.nmea2000 }, &program, super::say)
                .map_err(failed)?;
        folder::write(&answers, format!("{MARK}{}", rigs::VIRTUAL_ANSWERS))?;
        let file = crate::text::yaml::quoted(&answers.file_name().unwrap_or_default().to_string_lossy());
        (format!("{text}answers: {file}\n"), "run --contained --req MSC.514-test-mode")
    };
    folder::write(&path, format!("{MARK}{text}"))?;
    print(format!(
        "Serving {name} in real time, until Ctrl-C.\nRig file: {0}\nIn another terminal: gmdss-rig {job} --rig {0}",
        path.display()
    ));
    while !crate::bench::safety::interrupt::is_requested() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    Ok(0)
}
