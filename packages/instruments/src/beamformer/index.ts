export type { Beamformer } from './role.js';
export { connectTextBoard, type TextBoardSettings } from './text-board.js';
