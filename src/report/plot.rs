//! Line and bar plots as SVG.
//!
//! Plotting crates measure text with the fonts of the machine that draws, or not at all. Here each
//! label has a place of its own outside the data, so it fits in whichever font the reader has.

use maud::{Markup, html};

const WIDTH: f64 = 440.0;
const FONT_SIZE: f64 = 12.0;
const ROW_HEIGHT: f64 = 20.0;
const TOP: f64 = 36.0;
const LEFT: f64 = 66.0;
const RIGHT: f64 = WIDTH - 22.0;
const BOTTOM: f64 = 250.0;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [&str; 6] = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#555555", "#D55E00"];

pub struct Series {
    name: String,
    points: Vec<(f64, f64)>,
    /// A value that does not depend on x, drawn as a dashed line.
    level: Option<f64>,
}

impl Series {
    pub fn through(name: String, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        let mut points: Vec<(f64, f64)> = points.into_iter().filter(|&(x, _)| x > 0.0).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Series { name, points, level: None }
    }

    pub fn level(name: &str, y: f64) -> Series {
        Series { name: name.to_owned(), points: Vec::new(), level: Some(y) }
    }
}

/// How values are spread along the x axis.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    /// Evenly, as the numbers of runs.
    Runs,
    Logarithmic,
}

pub struct Plot {
    pub title: String,
    pub svg: Markup,
}

impl Plot {
    /// The x axis is logarithmic.
    pub fn lines(title: impl Into<String>, x_label: &str, y_label: &str, series: Vec<Series>) -> Plot {
        Plot::scaled_lines(title.into(), Scale::Logarithmic, x_label, y_label, series)
    }

    /// The x axis counts runs, and each point leads to its run in the service.
    pub fn over_runs(title: impl Into<String>, y_label: &str, series: Vec<Series>) -> Plot {
        Plot::scaled_lines(title.into(), Scale::Runs, "Run", y_label, series)
    }

    fn scaled_lines(title: String, scale: Scale, x_label: &str, y_label: &str, series: Vec<Series>) -> Plot {
        let scaled = |value: f64| if scale == Scale::Runs { value } else { value.ln() };
        let points = || series.iter().flat_map(|series| &series.points);
        let (x_low, x_high) = range(points().map(|point| scaled(point.0)));
        let y_ticks =
            linear_ticks(range(points().map(|point| point.1).chain(series.iter().filter_map(|series| series.level))));
        let y_low = y_ticks[0].0;
        let y_high = y_ticks[y_ticks.len() - 1].0;
        let x = |value: f64| round(LEFT + 10.0 + (scaled(value) - x_low) / (x_high - x_low) * (RIGHT - LEFT - 20.0));
        let y = |value: f64| round(BOTTOM - (value - y_low) / (y_high - y_low) * (BOTTOM - TOP));
        let widest_name = series.iter().map(|series| width(&series.name)).fold(0.0, f64::max);
        let columns = 3 - [95.0, 170.0].iter().filter(|&&room| widest_name > room).count();
        let body = html! {
            @for (value, label) in &y_ticks {
                line x1=(LEFT) x2=(RIGHT) y1=(y(*value)) y2=(y(*value)) stroke="#e2e2e2" {}
                text x=(LEFT - 6.0) y=(y(*value) + 4.0) text-anchor="end" { (label) }
            }
            @for value in spaced(points().map(|point| point.0).collect(), x) {
                line x1=(x(value)) x2=(x(value)) y1=(BOTTOM) y2=(BOTTOM + 4.0) stroke="#555" {}
                text x=(x(value)) y=(BOTTOM + 17.0) text-anchor="middle" { (value) }
            }
            path d=(format!("M{LEFT} {TOP}V{BOTTOM}H{RIGHT}")) fill="none" stroke="#555" {}
            text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM + 36.0) text-anchor="middle" { (x_label) @if scale == Scale::Logarithmic { ", log scale" } }
            text transform=(format!("translate(15 {}) rotate(-90)", (TOP + BOTTOM) / 2.0)) text-anchor="middle" { (y_label) }
            @for (index, (series, colour)) in series.iter().zip(COLOURS.iter().cycle()).enumerate() {
                @let key_x = 20.0 + (index % columns) as f64 * (WIDTH - 30.0) / columns as f64;
                @let key_y = BOTTOM + 58.0 + (index / columns) as f64 * ROW_HEIGHT;
                g stroke=(colour) stroke-width="2" stroke-dasharray=[series.level.map(|_| "5 3")] fill="none" {
                    @if let Some(level) = series.level { line x1=(LEFT) x2=(RIGHT) y1=(y(level)) y2=(y(level)) {} }
                    polyline points=(series.points.iter().map(|point| format!("{},{} ", x(point.0), y(point.1))).collect::<String>()) {}
                    line x1=(round(key_x)) x2=(round(key_x + 21.0)) y1=(key_y - 4.0) y2=(key_y - 4.0) {}
                }
                @for &(at, value) in &series.points {
                    @if scale == Scale::Runs {
                        a href=(format!("/runs/{at}")) {
                            circle cx=(x(at)) cy=(y(value)) r="5" fill=(colour) { title { (format!("{value:.2} in run {at}")) } }
                        }
                    } @else {
                        circle cx=(x(at)) cy=(y(value)) r="3" fill=(colour) {}
                    }
                }
                text x=(round(key_x + 26.0)) y=(key_y) { (series.name) }
            }
        };
        Plot::framed(title, BOTTOM + 50.0 + series.len().div_ceil(columns) as f64 * ROW_HEIGHT, body)
    }

    /// Horizontal bars from zero, each with its value.
    pub fn bars(title: impl Into<String>, x_label: &str, bars: Vec<(String, f64)>) -> Plot {
        let left = round(bars.iter().map(|(label, _)| width(label)).fold(0.0, f64::max).min(WIDTH / 2.0) + 16.0);
        let bottom = TOP + bars.len() as f64 * ROW_HEIGHT + 4.0;
        let most = range(bars.iter().map(|bar| bar.1)).1;
        let x = |value: f64| round(left + value / most * (RIGHT - 26.0 - left));
        let body = html! {
            @for (index, (label, value)) in bars.iter().enumerate() {
                @let y = TOP + index as f64 * ROW_HEIGHT;
                text x=(left - 6.0) y=(y + 14.0) text-anchor="end" { (label) }
                rect x=(left) y=(y + 3.0) width=(round(x(*value) - left)) height=(ROW_HEIGHT - 5.0) fill=(COLOURS[0]) {}
                text x=(x(*value) + 4.0) y=(y + 14.0) { (format!("{value:.1}")) }
            }
            path d=(format!("M{left} {TOP}V{bottom}H{RIGHT}")) fill="none" stroke="#555" {}
            @for (value, label) in linear_ticks((0.0, most)).into_iter().filter(|tick| tick.0 <= most) {
                line x1=(x(value)) x2=(x(value)) y1=(bottom) y2=(bottom + 4.0) stroke="#555" {}
                text x=(x(value)) y=(bottom + 17.0) text-anchor="middle" { (label) }
            }
            text x=((left + RIGHT) / 2.0) y=(bottom + 36.0) text-anchor="middle" { (x_label) }
        };
        Plot::framed(title.into(), bottom + 48.0, body)
    }

    fn framed(title: String, height: f64, body: Markup) -> Plot {
        let title_size = round((14.0 * (WIDTH - 20.0) / (1.25 * width(&title))).min(14.0));
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox=(format!("0 0 {WIDTH} {height}")) width=(WIDTH) height=(height)
                role="img" font-family="sans-serif" font-size=(FONT_SIZE) fill="#222" {
                title { (title) }
                rect width="100%" height="100%" fill="#fff" {}
                text x=(WIDTH / 2.0) y="20" text-anchor="middle" font-size=(title_size) font-weight="bold" { (title) }
                (body)
            }
        };
        Plot { title, svg }
    }
}

fn round(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// A generous guess, in which Japanese is twice as wide as Latin.
fn width(text: &str) -> f64 {
    text.chars().map(|c| if c.is_ascii() { 0.58 } else { 1.0 }).sum::<f64>() * FONT_SIZE
}

/// The least and the greatest value, moved apart if they are one.
fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    match values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value))) {
        (low, high) if high - low > 1e-9 => (low, high),
        (only, _) if only.is_finite() => (only - 0.5, only + 0.5),
        _ => (0.0, 1.0),
    }
}

/// Round values with their labels, from at most `low` to at least `high`.
fn linear_ticks((low, high): (f64, f64)) -> Vec<(f64, String)> {
    let power = 10f64.powf(((high - low) / 6.0).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|step| (high - low) / step <= 6.0)
        .unwrap_or(10.0 * power);
    let decimals = (-(step * 1.001).log10().floor()).max(0.0) as usize;
    ((low / step).floor() as i64..=(high / step).ceil() as i64)
        .map(|index| index as f64 * step)
        .map(|value| (value, format!("{value:.decimals$}")))
        .collect()
}

/// Those of the values whose labels do not touch.
fn spaced(mut values: Vec<f64>, position: impl Fn(f64) -> f64) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    let half = |value: f64| width(&value.to_string()) / 2.0 + 3.0;
    values.dedup_by(|&mut later, &mut earlier| position(later) - half(later) < position(earlier) + half(earlier));
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_cover_the_data() {
        let labels = |range| linear_ticks(range).into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ");
        assert_eq!(labels((69.7, 73.8)), "69 70 71 72 73 74");
        assert_eq!(labels((0.619, 0.6387)), "0.615 0.620 0.625 0.630 0.635 0.640");
    }
}
