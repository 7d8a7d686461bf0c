// Houses that outlive their tab, in the browser's own storage.
//
// A house has one entry, whichever tab edits it. A tab replaces only a version that it has shown, so if two tabs take
// one house different ways, both versions are kept.

import { ask } from "./server.js";

const KEY_PREFIX = "house:";
const MAX_HOUSES = 12;
const lastKept = new Map(); // By a house's token: the content with which this tab last opened or stored it.
const names = new Map(); // By `versionOf` an entry: what the program calls its house.

// Return what tells one version of a house from another. It takes a state or an entry.
function contentOf({ house, units }) {
  return JSON.stringify([house.sheets, units]);
}

function versionOf({ key, time }) {
  return `${key} ${time}`;
}

// Return the stored houses, the latest first. There are none if the storage cannot be read.
function storedEntries() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEY_PREFIX));
    const entries = keys.map((key) => ({ key, ...JSON.parse(localStorage.getItem(key)) }));
    return entries.sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

/** Return the state with the house that was changed last, so that a new tab goes on with it. */
export function withLatestHouse(state) {
  const [latest] = storedEntries();
  if (!latest) return state;
  return { ...state, house: latest.house, units: latest.units };
}

/** Treat the state's house as stored already, so that `keep` writes it only once it changes. */
export function markAsKept(state) {
  lastKept.set(state.house.token, contentOf(state));
}

/** Store the state's house if it has changed. Return false if the browser refuses. */
export function keep(state) {
  const { house, units } = state;
  const isUnchanged = contentOf(state) === lastKept.get(house.token);
  if (isUnchanged || !house.sheets.length) return true;
  try {
    const key = keyFor(state);
    localStorage.setItem(key, JSON.stringify({ house, units, time: Date.now() }));
    markAsKept(state);
    removeSurplus(key);
    return true;
  } catch {
    return false;
  }
}

// Return the key of the entry that the state's house continues, or a new key if there is no such entry.
function keyFor(state) {
  const { token } = state.house;
  const versions = storedEntries().filter((entry) => entry.house.token === token);
  const identical = versions.find((entry) => contentOf(entry) === contentOf(state));
  const continued = versions.find((entry) => contentOf(entry) === lastKept.get(token));
  const newKey = `${KEY_PREFIX}${token}:${Math.random().toString(36).slice(2)}`;
  return identical?.key ?? continued?.key ?? newKey;
}

// Remove the entries that were never edited, and the oldest ones over the limit. The entry `ownKey` stays.
// A house's older versions go before any house's latest one.
function removeSurplus(ownKey) {
  const entries = storedEntries();
  const edited = entries.filter((entry) => entry.key === ownKey || entry.house.edited);
  const isLatestVersion = (entry) => entry === edited.find((other) => other.house.token === entry.house.token);
  const latestVersions = edited.filter(isLatestVersion);
  const olderVersions = edited.filter((entry) => !isLatestVersion(entry));
  const worthKeeping = [...latestVersions, ...olderVersions].slice(0, MAX_HOUSES);
  for (const entry of entries) {
    if (entry.key !== ownKey && !worthKeeping.includes(entry)) localStorage.removeItem(entry.key);
  }
}

/**
 * Return the stored houses that were edited and differ from the state's house, the latest first.
 *
 * Each has a `name` once `fetchNames` has been called for it.
 */
export function earlierHouses(state) {
  const ownSheets = JSON.stringify(state.house.sheets);
  const others = storedEntries().filter(({ house }) => house.edited && JSON.stringify(house.sheets) !== ownSheets);
  return others.map((entry) => ({ ...entry, name: names.get(versionOf(entry)) }));
}

/** Ask the program what to call these entries. Only it can find a house's project and walls in the sheets. */
export async function fetchNames(entries) {
  const houses = entries.map(({ house }) => ({ ...house, before: null }));
  const answer = await ask("/house-names", { houses });
  for (const [index, entry] of entries.entries()) names.set(versionOf(entry), answer.names[index]);
}

/** Delete the houses that `earlierHouses` returns. */
export function forgetEarlier(state) {
  for (const { key } of earlierHouses(state)) localStorage.removeItem(key);
}
