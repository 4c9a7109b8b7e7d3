/**
 * Versions of the functions of `Math` that give the same bits on every JavaScript engine and processor. Engines may
 * approximate `Math.exp`, `**` and the like, so use these where a model must give the same result on any machine.
 */
export * as portableMath from '../native-free/math/index.js';
export type { RandomStream } from '../native-free/random-stream.js';
export type { Activity } from './core/kernel/activity/totals.js';
export type { TraceEvent } from './core/kernel/observing/events.js';
export { atomic, type Atomic, type Nothing, type Self } from './core/modelling/atomic.js';
export { KEEP_SCHEDULE, type Bag, type Changes } from './core/modelling/behaviour.js';
export { registerClass } from './core/copying/graph/classes.js';
export { coupled, type Builder } from './core/modelling/coupled.js';
export type { Component, Coupled, Definition } from './core/modelling/definition.js';
export type { Source, Target } from './core/modelling/composition/endpoints.js';
export { ModelError } from './core/errors.js';
export { field, type Field } from './core/modelling/fields.js';
export { port, type Port, type PortArray } from './core/modelling/ports.js';
export type { Editor } from './core/modelling/restructuring.js';
export type { SchedulerName } from './core/schedulers/catalogue.js';
export type { EventQueue, Scheduler } from './core/schedulers/scheduler.js';
export type { Observation } from './simulation/observing/observer.js';
export type { Interrupt, SimulationOptions } from './simulation/options/types.js';
export type { RealTime } from './simulation/api/real-time.js';
export type { Progress, Report, RunOptions } from './simulation/api/report.js';
export { Simulation } from './simulation/api/simulation.js';
export type { StateOf, States } from './simulation/api/states.js';
export type { Structure } from './core/structure/description.js';
export { tracer } from './core/tracing/formats.js';
export type { Tracer } from './core/tracing/tracer.js';
