export const id = 81;
export const ids = [81];
export const modules = {

/***/ 81:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   badgeOf: () => (/* binding */ badgeOf)
/* harmony export */ });
/* harmony import */ var badge_maker__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(8833);
/* harmony import */ var _headline_js__WEBPACK_IMPORTED_MODULE_1__ = __webpack_require__(4512);
// badge.svg.


/** The lowest percentage of each colour. */
const COLOURS = [
    [90, 'brightgreen'],
    [75, 'green'],
    [60, 'yellow'],
    [40, 'orange'],
];
function badgeOf(coverage) {
    const [, color = 'red'] = COLOURS.find(([lowest]) => coverage >= lowest) ?? [];
    return (0,badge_maker__WEBPACK_IMPORTED_MODULE_0__/* .makeBadge */ .O)({ label: 'coverage', message: (0,_headline_js__WEBPACK_IMPORTED_MODULE_1__/* .percentText */ .fL)(coverage), color });
}


/***/ })

};
