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

export async function ask(path, body = {}) {
  return (await post(path, body)).json();
}

export async function upload(file) {
  if (file.size > Number(document.body.dataset.uploadLimit)) throw new Error(document.body.dataset.tooLarge);
  return (await (await post("/upload", file, { name: file.name })).json()).token;
}

export async function download(name, state) {
  const response = await post(`/download/${name}`, { state });
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("File-Name"));
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
