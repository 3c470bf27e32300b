/** A spark. */
export const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20">
<path d="M9 2Q10 10 18 11Q10 12 9 20Q8 12 0 11Q8 10 9 2ZM16.5 0Q17 3 20 3.5Q17 4 16.5 7Q16 4 13 3.5Q16 3 16.5 0Z" fill="#e8590c"/>
</svg>`;
