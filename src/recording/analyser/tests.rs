//! Each file is written here from its maker's description, with one sample of known power.

use rstest::rstest;

use crate::recording::{Description, Recording};

type Files = Vec<(&'static str, Vec<u8>)>;

fn shorts(values: &[i16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn iq_tar(settings: &str, data: &[u8]) -> Files {
    let xml = format!(
        "<RS_IQ_TAR_FileFormat><Samples>1</Samples><Clock unit=\"Hz\">2.5e+005</Clock>{settings}\
         <DataFilename>a.bin</DataFilename><UserData><A><CenterFrequency>406e6</CenterFrequency></A></UserData>\
         </RS_IQ_TAR_FileFormat>"
    );
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in [("a.bin", data), ("a.xml", xml.as_bytes())] {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, bytes).unwrap();
    }
    vec![("a.iq.tar", archive.into_inner().unwrap())]
}

fn siq(more: &str) -> Vec<u8> {
    let lines = "CenterFrequency:406000000.00\r\nSampleRate:250000\r\nNumberFormat:IQ-Int16\r\nDataScale:1E-4\r\n";
    format!("{:<1024}", format!("RSASIQHT:1024,1\r\n{more}{lines}NumberSamples:1\r\n")).into()
}

fn tiq() -> Files {
    let xml = "<DataFile offset=\"000000512\" xmlns=\"urn:x\"><D><SamplingFrequency>250000</SamplingFrequency>\
               <NumberSamples>1</NumberSamples><Scaling>1E-9</Scaling></D><Frequency>406000000</Frequency></DataFile>";
    vec![(
        "a.tiq",
        [format!("{xml:\0<512}").as_bytes(), &60_000_000i32.to_le_bytes(), &80_000_000i32.to_le_bytes()].concat(),
    )]
}

fn signal_hound() -> Files {
    let xml = "<?xml version=\"1.0\"?><SignalHoundIQFile><DataType>Complex Short</DataType><SampleCount>1</SampleCount>\
               <CenterFrequency>406000000.0</CenterFrequency><SampleRate>250000</SampleRate><ScaleFactor>5</ScaleFactor>\
               </SignalHoundIQFile>";
    vec![("a.xml", xml.into()), ("a.iq", shorts(&[9830, 13107]))]
}

const CSV: &str = "InputZoom, TRUE\nInputCenter, 406000000\nXDelta, 4E-06\nY\n0.06, 0.08\n";

fn csv(text: impl Into<Vec<u8>>) -> Files {
    vec![("a.csv", text.into())]
}

/// Opens the first of some files, and reads it all.
fn read(files: Files) -> Result<(Recording, Vec<crate::dsp::Iq>), String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let mut recording =
        Recording::open(&folder.path().join(files[0].0), &Description::default()).map_err(|e| e.to_string())?;
    let (mut block, mut all) = (Vec::new(), Vec::new());
    while recording.read(&mut block).map_err(|error| error.to_string())?.is_some() {
        all.extend(&block);
    }
    Ok((recording, all))
}

#[rstest]
#[case::integers(iq_tar("<Format>complex</Format><DataType>int16</DataType><ScalingFactor>1e-4</ScalingFactor>", &shorts(&[600, 800])), -6.99, 0)]
#[case::polar(iq_tar("<Format>polar</Format><DataType>float32</DataType><ScalingFactor>1</ScalingFactor>", &floats(&[0.1, 0.9273])), -6.99, 0)]
#[case::two_channels(iq_tar("<Format>complex</Format><DataType>float32</DataType><ScalingFactor>2</ScalingFactor><NumberOfChannels>2</NumberOfChannels>", &floats(&[0.03, 0.04, 9.0, 9.0])), -6.99, 1)]
#[case::siq(vec![("a.siq", [siq("AcqStatus:0x00000000\r\n"), shorts(&[600, 800])].concat())], -10.0, 0)]
#[case::big_endian(vec![("a.siq", [siq("DataEndian:Big\r\n"), vec![2, 88, 3, 32]].concat())], -10.0, 0)]
#[case::overloaded_pair(vec![("a.siqd", shorts(&[600, 800])), ("a.siqh", siq("AcqStatus:0x00010000\r\n"))], -10.0, 1)]
#[case::tiq(tiq(), -10.0, 0)]
#[case::by_its_xml(signal_hound(), -20.0, 0)]
#[case::by_its_samples(signal_hound().into_iter().rev().collect(), -20.0, 0)]
#[case::csv(csv(CSV), -10.0, 0)]
#[case::from_a_spreadsheet(csv(CSV.replace(", ", ";").replace('.', ",").replace("Y\n", "Y;\n").replace('\n', "\r\n")), -10.0, 0)]
#[case::utf_16(csv([vec![0xFF, 0xFE], CSV.replace(", ", "\t").encode_utf16().flat_map(u16::to_le_bytes).collect()].concat()), -10.0, 0)]
#[case::thousands(csv(CSV.replace("406000000", "\"406,000,000\"")), -10.0, 0)]
#[case::cut(csv(format!("{CSV}0.0")), -10.0, 1)]
fn gives_rate_centre_and_power(#[case] files: Files, #[case] dbm: f64, #[case] warnings: usize) {
    let (recording, samples) = read(files).unwrap();
    assert_eq!((recording.rate_hz, recording.centre_hz, samples.len()), (250e3, Some(406e6), 1));
    let read_dbm = recording.full_scale_dbm.unwrap() + 10.0 * f64::from(samples[0].norm_sqr()).log10();
    assert!((read_dbm - dbm).abs() < 0.01 && (samples[0].arg() - 0.9273).abs() < 1e-3, "{read_dbm} {samples:?}");
    assert_eq!(recording.warnings().len(), warnings, "{:?}", recording.warnings());
}

#[test]
fn a_typeset_minus_keeps_its_sign() {
    assert_eq!(read(csv(CSV.replace("0.08", "−0.08"))).unwrap().1[0].im, -0.08);
}

#[test]
fn a_waveform_is_found_past_binary_tags() {
    let tags = b"{TYPE: SMU-WV,0}{CLOCK: 2.5e5}{EMPTYTAG-6:#{a:}}}{WAVEFORM-5:#";
    let (recording, samples) = read(vec![("a.wv", [&tags[..], &shorts(&[16384, -8192]), b"}"].concat())]).unwrap();
    assert_eq!((recording.rate_hz, recording.centre_hz, recording.full_scale_dbm), (250e3, None, None));
    assert_eq!((samples, recording.warnings()), (vec![crate::dsp::Iq::new(0.5, -0.25)], vec![]));
}

#[rstest]
#[case(iq_tar("<Format>complex</Format>", &[]), "has no DataType")]
#[case(iq_tar("<Format>complex</Format><DataType>int8</DataType><ScalingFactor>x</ScalingFactor>", &[1, 1]), "ScalingFactor in its")]
#[case(iq_tar("<Format>", &[]), "XML is unusable")]
#[case(iq_tar(&"<a>".repeat(100_000), &[]), "nested over 64")]
#[case(vec![("a.siq", siq("")[..500].into())], "truncated within its header")]
#[case(signal_hound()[..1].into(), "a.iq, are missing")]
#[case(csv(CSV.replace('\n', "\r\n") + "\r\n1, x\r\n"), "line 7 is not two numbers")]
#[case(csv(CSV.replace("4E-06", "0")), "must be above 0")]
#[case(vec![("a.wv", b"wvpk and so on".into())], "WavPack")]
fn a_mistake_is_named(#[case] files: Files, #[case] expected: &str) {
    let message = read(files).err().unwrap();
    assert!(message.contains(expected), "{message}");
}
