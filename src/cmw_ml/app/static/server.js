// Requests to the program. A refusal becomes an Error whose message is for the user.

async function post(path, body, parameters = {}) {
  const query = new URLSearchParams({ language: document.documentElement.lang, ...parameters });
  const headers = { "Content-Type": body instanceof Blob ? "application/octet-stream" : "application/json" };
  let response;
  try {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    response = await fetch(`${path}?${query}`, { method: "POST", headers, body: content });
  } catch {
    throw new Error(document.body.dataset.noAnswer);
  }
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: document.body.dataset.noAnswer }));
  throw new Error(refusal.error);
}

/** Post `body` as JSON, and return the program's answer. */
export async function ask(path, body = {}) {
  const response = await post(path, body);
  return response.json();
}

/** Send a file to the program, and return the token by which it can be opened. */
export async function upload(file) {
  const { uploadLimit, tooLarge } = document.body.dataset;
  if (file.size > Number(uploadLimit)) throw new Error(tooLarge);
  const response = await post("/upload", file, { name: file.name });
  const answer = await response.json();
  return answer.token;
}

/** Have the program make the file `name` from the state, and have the browser save it. */
export async function download(name, state) {
  const response = await post(`/download/${name}`, { state });
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("File-Name"));
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
