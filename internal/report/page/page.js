"use strict";
const verdict = document.getElementById("verdict");
const reason = document.getElementById("reason");

function filter() {
	const sites = document.querySelectorAll("article");
	let shown = 0;
	for (const site of sites) {
		site.hidden = ![site.dataset.verdict, ""].includes(verdict.value) || ![site.dataset.reason, ""].includes(reason.value);
		shown += site.hidden ? 0 : 1;
	}
	for (const element of document.querySelectorAll("[data-site]")) {
		const hidden = document.getElementById(element.dataset.site).hidden;
		if (element.matches(".line")) {
			element.classList.toggle("plain", hidden);
		} else {
			element.hidden = hidden;
		}
	}
	for (const file of document.querySelectorAll(".file")) {
		file.hidden = file.querySelector(".mark:not([hidden])") === null;
	}
	document.getElementById("none").hidden = shown > 0;
	document.getElementById("shown").value = `${shown} of ${sites.length} shown`;
}

// Only a sequential site has a reason, so one choice clears the other if they clash.
verdict.addEventListener("change", () => {
	if (verdict.value === "parallel") {
		reason.value = "";
	}
	filter();
});
reason.addEventListener("change", () => {
	if (reason.value !== "" && verdict.value === "parallel") {
		verdict.value = "";
	}
	filter();
});
window.addEventListener("pageshow", filter); // a reload keeps the choices
filter();
if (location.hash === "") {
	document.querySelector('.mark[data-site="s0"]')?.scrollIntoView({ block: "center" });
}
