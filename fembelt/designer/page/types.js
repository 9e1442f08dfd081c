/**
 * What the server sends. Lengths in a drawing are in mm, with y upwards; every other figure arrives as text.
 *
 * @typedef {[number, number]} Point
 * @typedef {{do: string} & Record<string, unknown>} Action  See editing/actions.py.
 * @typedef {{key: string | null, line: number | null, message: string}} Problem
 * @typedef {[string, string]} Line  A label and its value.
 *
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {string} value
 * @property {string} unit
 * @property {Action} action
 * @property {string} [hint]
 * @property {Line[]} [choices]
 * @property {boolean} [completes]
 * @property {boolean} [is_wide]
 * @property {boolean} [is_tucked]  Into the fold under its group.
 * @property {boolean} [is_read_only]
 *
 * @typedef {object} Stock
 * @property {{marking: string, detail: string, is_fitted: boolean}[]} belts
 * @property {string} note Why no belts are offered, if no list of them is known.
 * @property {boolean} is_given
 * @property {number} sliding
 * @property {boolean} can_choose
 * @property {boolean} slides
 *
 * @typedef {object} Form
 * @property {Field} name
 * @property {Field[]} belt
 * @property {Stock | null} stock
 * @property {Field[]} duty
 * @property {{name: string, fields: Field[]}[]} pulleys
 *
 * @typedef {object} Pulley
 * @property {string} name
 * @property {Point} centre
 * @property {number} radius  Of the belt's datum line.
 * @property {number} rim
 * @property {Point[] | null} outline  Of a toothed one, about its centre.
 * @property {boolean} on_back
 * @property {number} pull  The direction of its hub load, in rad.
 * @property {string[]} lines
 * @property {boolean} at_fault
 *
 * @typedef {object} Span
 * @property {number} from  The pulley that it leaves.
 * @property {number} to
 * @property {Point} start
 * @property {Point} end
 * @property {number} wrap  On the pulley that it meets, in rad.
 * @property {string} label
 * @property {number | null} harmonic  Its lowest that resonates near the running speed.
 * @property {boolean} at_fault
 *
 * @typedef {{pulley: number, is_pushed: boolean, start: Point, heading: number, pivot: Point | null}} Mover
 *
 * @typedef {object} Drawing
 * @property {{name: string, size: number}} unit  Of the grid.
 * @property {number} back  From the datum line to the belt's back.
 * @property {number} inside
 * @property {boolean} clockwise
 * @property {Pulley[]} pulleys
 * @property {Span[]} spans
 * @property {Mover | null} mover
 *
 * @typedef {object} Across  The drive edge-on, with z enlarged.
 * @property {string} caption
 * @property {{name: string, rim: Point[], axis: Point[], lines: string[]}[]} pulleys
 * @property {Point[]} belt
 *
 * @typedef {{level: string, message: string, remedy: string, changes: Record<string, unknown>}} Finding
 *
 * @typedef {object} Verdict
 * @property {string} level
 * @property {string} words
 * @property {Finding[]} findings
 * @property {string[]} passed
 * @property {Line[]} headlines
 * @property {Line | null} temperature  The likely one, and its range.
 * @property {{title: string, lines: string[]}} resonances  Those near the running speed.
 * @property {{title: string, lines: Line[]}[]} groups
 * @property {{title: string, header: Line[], rows: string[][]} | null} pulleys
 *
 * @typedef {object} View
 * @property {string} text
 * @property {string} units
 * @property {Problem[]} problems
 * @property {Form | null} form
 * @property {Drawing | null} drawing
 * @property {Across | null} across
 * @property {string} scope  What the figures leave out of the case, if anything.
 * @property {Verdict | null} verdict
 * @property {string[]} [notes]
 * @property {number | null} [selected]
 *
 * @typedef {{title: string, ticks: string[], shares: (number | null)[]}} Scale
 * @typedef {{points: Point[], scales: Record<string, Scale>}} ColouredBelt
 * @typedef {{headline: string, lines: Line[], warnings: string[]}} Life
 *
 * @typedef {object} Study  Of how sure the figures are.
 * @property {string} title
 * @property {Line[]} conclusions
 * @property {string[]} warnings
 * @property {{title: string, header: string[], rows: string[][]}[]} tables  That of the figures comes first.
 * @property {string} chart  A PNG file, in base 64.
 * @property {string} caption
 *
 * @typedef {object} Solved
 * @property {string} status
 * @property {Drawing} drawing
 * @property {Across | null} across
 * @property {Verdict} verdict
 * @property {Stock} stock
 * @property {ColouredBelt | null} belt
 * @property {boolean} has_life
 *
 * @typedef {object} Section
 * @property {string} title
 * @property {string} caption
 * @property {Point[][]} corners  Four for each cell.
 * @property {number[][]} stress
 * @property {(number | null)[]} material  Null where the stress is not the belt's.
 * @property {{name: string, peak: number, label: string}[]} materials
 * @property {Point[] | null} pulley
 *
 * @typedef {{name: string, path: string, version: string, text: string | null}} CaseFile
 * @typedef {{file: CaseFile | null, new_drive: string, examples: {name: string, summary: string, text: string}[]}} Start
 */
export {};
