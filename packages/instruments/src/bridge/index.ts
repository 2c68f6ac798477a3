export { type Bridge, type BridgePin, connectBridge } from './bridge.js';
