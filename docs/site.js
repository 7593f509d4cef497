// The theme's menu icon is no button, and its search needs a server.
addEventListener("DOMContentLoaded", () => {
  const icon = document.querySelector('.wy-nav-top [data-toggle="wy-nav-top"]');
  const menu = document.querySelector(".wy-nav-side");
  // The theme listens for clicks only some time after the page has loaded.
  const toggle = () =>
    document.querySelectorAll('[data-toggle="wy-nav-shift"]').forEach((part) => part.classList.toggle("shift"));
  Object.assign(icon, { tabIndex: 0, role: "button", ariaLabel: "Menu" });
  icon.onkeydown = (event) => {
    if (!["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    toggle();
    if (menu.classList.contains("shift")) menu.querySelector("a").focus();
  };
  menu.onkeydown = (event) => {
    if (event.key !== "Escape" || !menu.classList.contains("shift")) return;
    toggle();
    icon.focus();
  };
  if (location.protocol === "file:") menu.querySelector("[role=search]").remove();
});
